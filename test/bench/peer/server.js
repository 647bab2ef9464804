// The peer of the benchmark: oidc-provider on Redis, with one worker a core,
// opaque access tokens and rotating refresh tokens.
import cluster from "node:cluster";
import crypto from "node:crypto";
import os from "node:os";
import Redis from "ioredis";
import Provider from "oidc-provider";

const [port, redisPort, alg, clientId, clientSecret, callback] = process.argv.slice(2);

function startWorkers() {
  const pairs = [
    crypto.generateKeyPairSync("ec", { namedCurve: "P-256" }),
    crypto.generateKeyPairSync("rsa", { modulusLength: 2048 }),
  ];
  const JWKS = JSON.stringify({ keys: pairs.map(({ privateKey }) => privateKey.export({ format: "jwk" })) });
  Array.from({ length: os.availableParallelism() }, () => cluster.fork({ JWKS }));
}

// Writes of one call go out together, and a read is one command.
function adapterOn(redis) {
  const day = 24 * 60 * 60;
  return (model) => ({
    async upsert(id, payload, seconds) {
      const key = `${model}/${id}`;
      await Promise.all([
        redis.setex(key, seconds, JSON.stringify(payload)),
        payload.uid && redis.setex(`by-uid/${payload.uid}`, seconds, id),
        payload.grantId && redis.rpush(`by-grant/${payload.grantId}`, key),
      ]);
    },
    async find(id) {
      const [text, consumedAt] = await redis.mget(`${model}/${id}`, `consumed/${id}`);
      if (text === null) return undefined;
      return Object.assign(JSON.parse(text), consumedAt && { consumed: Number(consumedAt) });
    },
    async findByUid(uid) {
      return this.find(await redis.get(`by-uid/${uid}`));
    },
    consume: (id) => redis.setex(`consumed/${id}`, day, Math.trunc(Date.now() / 1000)),
    destroy: (id) => redis.del(`${model}/${id}`),
    async revokeByGrantId(grantId) {
      const list = `by-grant/${grantId}`;
      await redis.del(list, ...(await redis.lrange(list, 0, -1)));
    },
  });
}

function serve() {
  const provider = new Provider(`http://127.0.0.1:${port}`, {
    adapter: adapterOn(new Redis(Number(redisPort), "127.0.0.1", { enableAutoPipelining: true })),
    clients: [
      {
        client_id: clientId,
        client_secret: clientSecret,
        grant_types: ["authorization_code", "refresh_token"],
        id_token_signed_response_alg: alg,
        redirect_uris: [callback],
      },
    ],
    claims: { email: ["email"] },
    cookies: { keys: [clientSecret] },
    features: { introspection: { enabled: true, allowedPolicy: () => true } },
    findAccount: (_context, id) => ({ accountId: id, claims: () => ({ sub: id, email: `${id}@example.com` }) }),
    jwks: JSON.parse(process.env.JWKS),
    rotateRefreshToken: true,
  });
  provider.listen(Number(port), "127.0.0.1");
}

if (cluster.isPrimary) startWorkers();
else serve();
