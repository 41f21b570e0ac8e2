// The peak is the kernel's high-water mark of a fresh API process (Linux only), so no spike can fall between samples.
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { request } from 'undici';
import { ZipFile } from 'yazl';
import { startStack } from '../support/importing.mjs';

export const slow = true;

const BLOCK = randomBytes(2 ** 20);
const ENTRY_MIB = 8;
const BOUNDARY = 'carillon-benchmark';

function archiveOf(mebibytes) {
  const zip = new ZipFile();
  for (let index = 0; index < mebibytes / ENTRY_MIB; index++) {
    zip.addReadStreamLazy(`${index}.bin`, { compress: false }, (give) =>
      give(null, Readable.from(Array(ENTRY_MIB).fill(BLOCK))),
    );
  }
  zip.end();
  return zip.outputStream;
}

async function* asForm(archive) {
  yield `--${BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="large.zip"\r\n\r\n`;
  yield* archive;
  yield `\r\n--${BOUNDARY}--\r\n`;
}

async function peakMegabytes(mebibytes, isForm) {
  const stack = await startStack({ env: { CARILLON_WORKERS: '0' } });
  try {
    const type = isForm ? `multipart/form-data; boundary=${BOUNDARY}` : 'application/zip';
    const { body } = await request(`${stack.url}/v1/imports`, {
      method: 'POST',
      headers: { authorization: `Bearer ${stack.key}`, 'content-type': type },
      body: isForm ? Readable.from(asForm(archiveOf(mebibytes))) : archiveOf(mebibytes),
    });
    const answer = await body.json();
    if (!(answer.bytes > mebibytes * 2 ** 20)) throw new Error(`The upload was not taken: ${JSON.stringify(answer)}`);
    return (
      Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${stack.started('api')[0].pid}/status`, 'utf8'))[1]) * 1.024e-3
    );
  } finally {
    await stack.stop();
  }
}

export default async function* () {
  for (const isForm of [false, true]) {
    const [small, large] = [await peakMegabytes(104, isForm), await peakMegabytes(1024, isForm)];
    yield {
      work: `The API's peak memory while 1 GiB uploads as ${isForm ? 'a form' : 'the body'}`,
      against: 'a tenth of that',
      ours: `${large.toFixed(0)} MB`,
      peer: `${small.toFixed(0)} MB`,
      ratio: large / small,
      atMost: 1.2,
    };
  }
}
