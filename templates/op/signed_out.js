// @ts-check
// Returns to the client once the front-channel frames have loaded. ES5, which
// is all that some scripted browsers run.
(function () {
  var link = document.querySelector("a[data-redirect]");
  if (!link) return;
  var address = /** @type {HTMLAnchorElement} */ (link).href;
  // A client that is down must not hold the user here.
  var timer = setTimeout(leave, 3000);
  window.addEventListener("load", leave);

  function leave() {
    clearTimeout(timer);
    window.removeEventListener("load", leave);
    location.replace(address);
  }
})();
