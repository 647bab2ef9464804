// A single-page app that signs its user in with oidc-client-ts.
/* global oidc */
const { shareBetweenTabs, ...settings } = await (await fetch("/settings.json")).json();
const silent = location.pathname === "/silent";

const manager = new oidc.UserManager({
  client_id: "app",
  scope: "openid email",
  redirect_uri: `${location.origin}/callback`,
  silent_redirect_uri: `${location.origin}/silent`,
  post_logout_redirect_uri: `${location.origin}/`,
  loadUserInfo: true,
  userStore: new oidc.WebStorageStateStore({ store: shareBetweenTabs ? localStorage : sessionStorage }),
  ...settings,
  // The hidden frame only hands its address to the page around it.
  ...(silent && { automaticSilentRenew: false, monitorSession: false }),
});
window.manager = manager;

function show(text) {
  document.querySelector("#status").textContent = text;
}

function showUser(user) {
  show(user ? `Signed in as ${user.profile.email}` : "Not signed in");
}

// The library reports that a session has ended, and leaves the rest to the app.
async function end(reason) {
  await manager.removeUser();
  show(`Session ended: ${reason}`);
}

manager.events.addSilentRenewError((error) => {
  if (error instanceof oidc.ErrorResponse && error.error !== "temporarily_unavailable") return end(error.error);
  console.error(error);
});
manager.events.addUserSignedOut(() => end("signed out"));
document.querySelector("#login").onclick = () => manager.signinRedirect();
document.querySelector("#logout").onclick = () => manager.signoutRedirect();

if (silent) await manager.signinSilentCallback();
else if (location.pathname === "/callback") showUser(await manager.signinRedirectCallback());
else showUser(await manager.getUser());
