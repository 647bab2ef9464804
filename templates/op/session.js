// @ts-check
// The OP frame of OpenID Connect Session Management. ES5, which is all that
// some scripted browsers run.
(function () {
  var endpoint = /** @type {HTMLElement} */ (document.getElementById("session")).getAttribute("data-status");
  var hadCookie = false;

  window.addEventListener("message", function (event) {
    var client = /** @type {Window | null} */ (event.source);
    if (!client || typeof event.data !== "string") return;
    var request = new XMLHttpRequest();
    request.open("GET", endpoint + "?message=" + encodeURIComponent(event.data) + "&origin=" + encodeURIComponent(event.origin));
    request.onload = function () {
      // An outage is no news: the client asks again.
      if (client && request.status === 200) client.postMessage(answer(JSON.parse(request.responseText).status), event.origin);
    };
    request.send();
  });

  /**
   * A cookie that was never seen may be blocked, and "changed" would then sign the user out.
   * @param {string} status
   * @returns {string}
   */
  function answer(status) {
    if (status === "no_cookie") return hadCookie ? "changed" : "error";
    hadCookie = hadCookie || status !== "error";
    return status;
  }
})();
