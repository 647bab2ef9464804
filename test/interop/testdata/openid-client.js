// A site that signs its users in with openid-client.
// Usage: node openid-client.js secret|keys|device
import { createServer } from "node:http";
import * as client from "openid-client";

const flow = process.argv[2];
const { ISSUER, PORT, CLIENT_SECRET } = process.env;
const site = `http://127.0.0.1:${PORT}`;
const margin = 60; // Seconds before expiry at which a token is renewed.

const kid = "site";
const keys = await client.randomDPoPKeyPair("ES256");
const jwks = { keys: [{ ...(await crypto.subtle.exportKey("jwk", keys.publicKey)), kid }] };
const authentication = {
  secret: client.ClientSecretBasic(CLIENT_SECRET),
  keys: client.PrivateKeyJwt({ key: keys.privateKey, kid }),
  device: client.None(),
}[flow];

const config = await client.discovery(new URL(ISSUER), "app", undefined, authentication, {
  // The first allows http; the second checks the signatures of ID tokens.
  execute: [client.allowInsecureRequests, client.enableNonRepudiationChecks],
});
const options = flow === "keys" ? { DPoP: client.getDPoPHandle(config, await client.randomDPoPKeyPair("ES256")) } : {};

async function keep(session, tokens) {
  const { email } = await client.fetchUserInfo(config, tokens.access_token, tokens.claims().sub, options);
  // A response without a refresh token leaves the old one in force.
  Object.assign(session, { email, tokens, refreshToken: tokens.refresh_token ?? session.refreshToken });
}

async function login(session) {
  session.checks = {
    pkceCodeVerifier: client.randomPKCECodeVerifier(),
    expectedState: client.randomState(),
    expectedNonce: client.randomNonce(),
  };
  const parameters = {
    redirect_uri: `${site}/callback`,
    scope: "openid email",
    state: session.checks.expectedState,
    nonce: session.checks.expectedNonce,
    code_challenge: await client.calculatePKCECodeChallenge(session.checks.pkceCodeVerifier),
    code_challenge_method: "S256",
  };
  if (flow === "keys") return { location: await client.buildAuthorizationUrlWithPAR(config, parameters, options) };
  return { location: client.buildAuthorizationUrl(config, parameters) };
}

async function callback(session, url) {
  await keep(session, await client.authorizationCodeGrant(config, url, session.checks, undefined, options));
  return { location: "/" };
}

// The redirect stands for the address that a device would show.
async function loginOnDevice(session) {
  const request = await client.initiateDeviceAuthorization(config, { scope: "openid email offline_access" });
  session.polling = client.pollDeviceAuthorizationGrant(config, request).then((tokens) => keep(session, tokens));
  return { location: request.verification_uri_complete };
}

async function home(session) {
  await session.polling;
  if (session.tokens?.expiresIn() < margin) {
    try {
      await keep(session, await client.refreshTokenGrant(config, session.refreshToken, undefined, options));
    } catch (error) {
      if (error.error !== "invalid_grant") throw error;
      delete session.tokens;
    }
  }
  if (!session.tokens) return { status: 401 };
  return { body: { email: session.email, access_token: session.tokens.access_token } };
}

const routes = {
  "/": home,
  "/login": flow === "device" ? loginOnDevice : login,
  "/callback": callback,
  "/jwks": () => ({ body: jwks }),
};
const sessions = new Map();

// An error ends the process, and the test shows its output.
createServer(async (request, response) => {
  const url = new URL(request.url, site);
  const id = request.headers.cookie?.match(/\bsite=([\w-]+)/)?.[1] ?? crypto.randomUUID();
  if (!sessions.has(id)) sessions.set(id, {});
  const { status = 200, location, body } = (await routes[url.pathname]?.(sessions.get(id), url)) ?? { status: 404 };
  response.setHeader("Set-Cookie", `site=${id}; HttpOnly`);
  if (location) response.writeHead(302, { Location: String(location) }).end();
  else response.writeHead(status, { "Content-Type": "application/json" }).end(JSON.stringify(body));
}).listen(PORT, "127.0.0.1");
