import Provider from 'oidc-provider';

// A real OpenID Connect provider. Whoever signs in as `role-name` has that role, with any password.
const [port, callback] = process.argv.slice(2);

new Provider(`http://127.0.0.1:${port}`, {
  clients: [{ client_id: 'bridge', client_secret: 'client secret:&/+', redirect_uris: [callback] }],
  pkce: { required: () => true },
  claims: { openid: ['sub'], profile: ['preferred_username', 'access'] },
  findAccount: (_context, id) => ({
    accountId: id,
    claims: () => ({ sub: id, preferred_username: id, access: { groups: ['staff', id.split('-')[0]] } }),
  }),
}).listen(Number(port), '127.0.0.1', () => console.log('listening'));
