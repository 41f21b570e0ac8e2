import { randomBytes, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { Client } from 'minio';
import { loadSettings, openStore } from '#platform';
import { ROOT, waitFor } from '../support/processes.js';
import { externalServices, startStack, type Stack } from '../support/stack.js';
import { addTone, formOf, melodyFile } from '../support/tones.js';
import { addS3User } from './support/ceph.js';

const DOCUMENTED = /```json\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/deployment.md'), 'utf8'))![1];

const user = `guest-${randomUUID()}`;
const env = externalServices();
const { s3Endpoint, s3Bucket, s3Region, s3AccessKey, s3SecretKey } = loadSettings(env);
const address = { endPoint: '127.0.0.1', port: Number(new URL(s3Endpoint!).port), useSSL: false, region: s3Region };
const owner = new Client({ ...address, accessKey: s3AccessKey, secretKey: s3SecretKey });
let stack: Stack;

function allowAllBut(...withheld: string[]) {
  const policy = JSON.parse(DOCUMENTED.replaceAll(':::carillon', `:::${s3Bucket}`));
  for (const statement of policy.Statement) {
    statement.Principal = { AWS: [`arn:aws:iam:::user/${user}`] };
    statement.Action = statement.Action.filter((action) => !withheld.includes(action));
  }
  return owner.setBucketPolicy(s3Bucket, JSON.stringify(policy));
}

beforeAll(async () => {
  const keys = await addS3User(user);
  await owner.makeBucket(s3Bucket);
  await allowAllBut();
  stack = await startStack({ env: { ...env, ...keys, CARILLON_WORKERS: '1' } });
});

afterAll(() => stack?.stop());

it('needs no more than the documented policy, also for a large object', async () => {
  expect(await addTone(stack, melodyFile([60]))).toMatchObject({ status: 'ready' });
  const store = await openStore(loadSettings(stack.env));
  const { key, sha256 } = await store.putContent(randomBytes(9 * 2 ** 20));
  expect(await store.hash(key).finally(() => store.close())).toBe(sha256);
  expect(await stack.carillon(['doctor', '--quick'])).toMatchObject({ status: 0 });
  expect(await owner.listIncompleteUploads(s3Bucket, '', true).toArray()).toEqual([]);
});

it('has `doctor` name what the policy lacks', async () => {
  await allowAllBut('s3:AbortMultipartUpload', 's3:DeleteObject');
  const { status, stdout } = await stack.carillon(['doctor', '--quick']);
  expect(status).toBe(1);
  expect(stdout.match(/s3:\w+: \w+/g)).toEqual([
    's3:AbortMultipartUpload: AccessDenied',
    's3:DeleteObject: AccessDenied',
  ]);
});

it('logs the AccessDenied behind each 503', async () => {
  await allowAllBut('s3:PutObject');
  const upload = () => stack.fetch('/v1/tones', { body: formOf(melodyFile([62])) });
  const first = await upload();
  await waitFor(async () => !(await stack.fetch('/readyz')).ok, 'the API not to be ready');
  for (const { status, headers } of [first, await upload()]) {
    const line = await waitFor(() =>
      stack.logs().find(({ requestId, msg }) => msg === 'Request' && requestId === headers.get('x-request-id')),
    );
    expect({ status, line }).toMatchObject({
      status: 503,
      line: { level: 'warn', cause: expect.stringContaining('AccessDenied') },
    });
  }
});
