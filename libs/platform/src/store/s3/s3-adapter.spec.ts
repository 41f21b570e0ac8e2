import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from '@jest/globals';
import { causeOf } from '../../errors.js';
import { loadSettings } from '../../settings/settings.js';
import { RoleCredentials } from './role-credentials.js';
import { S3Adapter } from './s3-adapter.js';

const KEYS = { CARILLON_S3_ACCESS_KEY: 'access', CARILLON_S3_SECRET_KEY: 'secret' };
const failure = (status: number, code: string) => [status, `<Error><Code>${code}</Code><Message>No</Message></Error>`];
const BEGUN = [200, '<InitiateMultipartUploadResult><UploadId>u+1</UploadId></InitiateMultipartUploadResult>'];
const JOINED = [
  200,
  '<CompleteMultipartUploadResult><Location>l</Location><ETag>e</ETag></CompleteMultipartUploadResult>',
];
const OK = [200, ''];

/** Stands in for S3 and for AWS's credential services: it gives `answers` in turn. */
let answers = [];
let calls = [];
let endpoint: string;
const server = createServer(async (request, response) => {
  const body = await buffer(request);
  calls.push({ line: `${request.method} ${request.url}`, headers: request.headers, body });
  const [status, text] = answers.shift() ?? failure(400, 'Unexpected');
  if (status === 'reset') request.socket.resetAndDestroy();
  else response.writeHead(status, { etag: '"e"' }).end(text);
});
const folder = mkdtempSync(join(tmpdir(), 'carillon-s3-'));

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  endpoint = `http://127.0.0.1:${server.address().port}`;
});
beforeEach(() => void (calls = []));
afterAll(() => {
  server.close().closeAllConnections();
  rmSync(folder, { recursive: true });
});

const adapterWith = (env = KEYS) =>
  new S3Adapter(new URL(endpoint), loadSettings({ CARILLON_S3_ENDPOINT: endpoint, ...env }));
const lines = () => calls.map(({ line }) => line);

describe('a server that stumbles', () => {
  it('gets the whole body again', async () => {
    answers = [failure(500, 'InternalError'), failure(503, 'SlowDown'), OK];
    await adapterWith().write('key', Buffer.from('whole'));
    expect(calls.map(({ body }) => String(body))).toEqual(['whole', 'whole', 'whole']);
  });

  it('is read and listed all the same', async () => {
    const item = '<Contents><Key>a</Key><Size>4</Size><ETag>e</ETag><LastModified>2020-01-01</LastModified></Contents>';
    answers = [
      ['reset'],
      [200, 'tone'],
      failure(503, 'SlowDown'),
      [200, `<ListBucketResult>${item}</ListBucketResult>`],
    ];
    expect(String(await adapterWith().read('a'))).toBe('tone');
    expect(await Readable.from(adapterWith().list('')).toArray()).toMatchObject([{ key: 'a', bytes: 4 }]);
  });

  it('is given up on after five tries, with its status', async () => {
    answers = Array(6).fill(failure(503, 'SlowDown'));
    await expect(adapterWith().delete('key')).rejects.toThrow('S3 answered 503 (SlowDown');
    expect(calls).toHaveLength(5);
  });
});

describe('a large object', () => {
  const large = Buffer.alloc(8 * 2 ** 20 + 3);
  const part = (number: number) => `PUT /carillon/key?uploadId=u%2B1&partNumber=${number}`;

  it('has only the step that failed repeated, and lists no uploads', async () => {
    answers = [BEGUN, OK, failure(500, 'InternalError'), OK, failure(200, 'InternalError'), JOINED];
    writeFileSync(join(folder, 'large'), large);
    await adapterWith().writeFile('key', join(folder, 'large'), large.length);
    const joining = 'POST /carillon/key?uploadId=u%2B1';
    expect(lines()).toEqual(['POST /carillon/key?uploads', part(1), part(2), part(2), joining, joining]);
    expect(calls.slice(1, 4).map(({ body }) => body.length)).toEqual([large.length - 3, 3, 3]);
  });

  it('is aborted when a part is refused', async () => {
    answers = [BEGUN, failure(403, 'AccessDenied'), [204, '']];
    expect(await adapterWith().write('key', large).catch(causeOf)).toBe('AccessDenied: No');
    expect(lines().slice(1)).toEqual([part(1), 'DELETE /carillon/key?uploadId=u%2B1']);
  });
});

describe('credentials', () => {
  const grant = (name: string, seconds = 3600) => ({
    AccessKeyId: name,
    SecretAccessKey: 'secret',
    Token: `${name}-token`,
    Expiration: new Date(Date.now() + seconds * 1000).toISOString(),
  });
  const roleEnv = (role: string) => ({ CARILLON_S3_ROLE: role, CARILLON_S3_ROLE_ENDPOINT: endpoint });
  const roleWith = (role, env) =>
    new RoleCredentials(role, { env, settings: loadSettings({ CARILLON_S3_ENDPOINT: endpoint, ...roleEnv(role) }) });
  const signer = ({ headers }) => [/Credential=(\w+)/.exec(headers.authorization)![1], headers['x-amz-security-token']];

  it('take a session token', async () => {
    answers = [OK];
    await adapterWith({ ...KEYS, CARILLON_S3_SESSION_TOKEN: 'session' }).check();
    expect(signer(calls[0])).toEqual(['access', 'session']);
  });

  it('come from a role only when one is named', () => {
    expect(() => loadSettings({ CARILLON_S3_ENDPOINT: endpoint })).toThrow('or the endpoint with CARILLON_S3_ROLE');
    expect(() => adapterWith({ ...KEYS, ...roleEnv('instance') })).toThrow('takes the place of');
  });

  it('of an instance are fetched once, and again when they are about to expire', async () => {
    const granting = (...args) => [
      [200, 'pass'],
      [200, 'tones\n'],
      [200, JSON.stringify(grant(...args))],
    ];
    answers = [...granting('first', 1), OK, OK, ...granting('second'), OK, OK];
    const adapter = adapterWith(roleEnv('instance'));
    await Promise.all([adapter.check(), adapter.check()]);
    await adapter.check();
    await adapter.check();
    const roles = 'GET /latest/meta-data/iam/security-credentials/';
    expect(lines().slice(0, 3)).toEqual(['PUT /latest/api/token', roles, `${roles}tones`]);
    expect(calls[2].headers['x-aws-ec2-metadata-token']).toBe('pass');
    const signers = calls.filter(({ line }) => line.startsWith('HEAD')).map(signer);
    expect(signers).toEqual(['first', 'first', 'second', 'second'].map((name) => [name, `${name}-token`]));
  });

  it('of a container are asked for with its token, and again after a failure', async () => {
    answers = [
      [500, ''],
      [200, JSON.stringify(grant('task'))],
    ];
    writeFileSync(join(folder, 'token'), 'pod\n');
    const role = roleWith('container', {
      AWS_CONTAINER_CREDENTIALS_FULL_URI: `${endpoint}/v1/credentials`,
      AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: join(folder, 'token'),
    });
    await expect(role.getCredentials()).rejects.toThrow(
      `The container role gave no credentials: ${endpoint} answered 500`,
    );
    expect((await role.getCredentials()).getSessionToken()).toBe('task-token');
    expect(calls[1]).toMatchObject({ line: 'GET /v1/credentials', headers: { authorization: 'pod' } });
  });

  it('of a web identity are exchanged for its token', async () => {
    const { Token, ...fields } = grant('007');
    const tag = (name: string, inner: string) => `<${name}>${inner}</${name}>`;
    const inner = Object.entries({ ...fields, SessionToken: Token }).map((field) => tag(...field));
    const result = tag('AssumeRoleWithWebIdentityResult', tag('Credentials', inner.join('')));
    answers = [[200, tag('AssumeRoleWithWebIdentityResponse', result)]];
    writeFileSync(join(folder, 'jwt'), 'a.b.c');
    const env = { AWS_ROLE_ARN: 'arn:aws:iam::1:role/tones', AWS_WEB_IDENTITY_TOKEN_FILE: join(folder, 'jwt') };
    const credentials = await roleWith('web-identity', env).getCredentials();
    expect([credentials.getAccessKey(), credentials.getSessionToken()]).toEqual(['007', '007-token']);
    const sent = Object.fromEntries(new URLSearchParams(String(calls[0].body)));
    expect(sent).toMatchObject({ RoleArn: env.AWS_ROLE_ARN, WebIdentityToken: 'a.b.c' });
  });
});
