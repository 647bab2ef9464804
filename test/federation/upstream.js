// @ts-check
// Runs oidc-provider as an upstream. Arguments: its port, the client's redirect
// URI and secret, and a JSON file with the teams of whoever logs in.
import { readFile } from "node:fs/promises";
import { argv } from "node:process";
import Provider from "oidc-provider";

const [port, redirectURI, secret, teamsFile] = argv.slice(2);

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [{ client_id: "tenure", client_secret: secret, redirect_uris: [redirectURI] }],
  claims: { profile: ["name"], email: ["email", "email_verified"], groups: ["org"] },
  pkce: { required: () => true },
  // Tenure's clock runs ahead in tests, and this one cannot follow.
  ttl: { IdToken: 365 * 24 * 60 * 60 },
  /** @type {(ctx: unknown, sub: string) => object} */
  findAccount: (_, sub) => ({
    accountId: sub,
    claims: async () => ({
      sub,
      name: "Kim Berg",
      email: "diana@example.com",
      email_verified: true,
      org: { teams: JSON.parse(await readFile(teamsFile, "utf8")) },
    }),
  }),
});

provider.listen(Number(port), "127.0.0.1");
