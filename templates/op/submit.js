// @ts-check
// ES5, which is all that some scripted browsers run.
/** @type {HTMLFormElement} */ (document.getElementById("form-post")).submit();
