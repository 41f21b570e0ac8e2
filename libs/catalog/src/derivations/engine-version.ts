import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { packagePath, Settings } from '#platform';

const ENGINE_FOLDERS = ['media', 'formats', 'render', 'transcode'].map((library) => `dist/libs/${library}`);

/** Names the code and the bank that make results. It is a hash, so nobody can forget to raise it. */
@Injectable()
export class EngineVersion {
  readonly value: string;

  constructor(settings: Settings) {
    const hash = createHash('sha256').update(basename(settings.bank ?? ''));
    for (const folder of ENGINE_FOLDERS.map((path) => packagePath(path))) {
      const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.js'));
      for (const file of files.sort()) hash.update(readFileSync(join(folder, file)));
    }
    this.value = hash.digest('hex').slice(0, 16);
  }
}
