import { asOutage, contentKey, type Settings } from '#platform';
import { withPlatform } from '../with-platform.js';
import { examine, type Examination, type Finding } from './examination.js';

interface DoctorOptions {
  dryRun?: boolean;
  quick?: boolean;
  json?: boolean;
}

function describe({ sha256, problem, remakeable, uses }: Finding, repaired: boolean): string {
  const users = uses.map(({ toneId, role }) =>
    toneId ? `${JSON.stringify(role)} of tone ${toneId}` : 'a cached result',
  );
  const remedy = repaired ? 'will be remade' : 'can be remade';
  const outcome = remakeable ? remedy : 'cannot be remade: copy it from a backup, or upload the same file again';
  return `${contentKey(sha256)} is ${problem} (${[...new Set(users)].join(', ')}), and ${outcome}`;
}

function summary({ checked, findings, strays }: Examination, repaired: boolean): string {
  const lost = findings.filter(({ remakeable }) => !remakeable).length;
  const counts = `${findings.length - lost} to be remade, ${lost} lost, ${strays} unknown to the database`;
  return `Checked ${checked} objects: ${counts}${repaired && strays > 0 ? ' and left to be collected' : ''}`;
}

/** Exits with 1 while anything is wrong that it has not put right. */
export async function runDoctor(settings: Settings, { dryRun, quick = false, json }: DoctorOptions): Promise<void> {
  const repair = !dryRun;
  const result = await withPlatform(settings, async (platform) => {
    const denials = await platform.store.denials();
    // A store that cannot be listed or read cannot be examined, and the denials say why.
    const examination = await examine(platform, { quick, repair }).catch((error: unknown) => {
      if (denials.length === 0 || !asOutage(error)) throw error;
      return { checked: 0, findings: [], strays: 0 };
    });
    return { ...examination, denials };
  });
  const ok = result.denials.length === 0 && result.findings.every(({ remakeable }) => remakeable && repair);
  const denied = result.denials.map(({ action, reason }) => `The object store fails ${action}: ${reason}`);
  const lines = [...denied, ...result.findings.map((finding) => describe(finding, repair)), summary(result, repair)];
  console.log(json ? JSON.stringify({ ok, ...result }) : lines.join('\n'));
  if (!ok) process.exitCode = 1;
}
