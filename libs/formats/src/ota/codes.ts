import type { ReadContext } from '../core/format.js';
import type { CodeTable } from '../reports/reports.js';

export const OTA_DIAGNOSTICS = {
  'ota-damaged':
    'The Nokia tone is cut short, or goes on with bits that are no instruction. What came before is played.',
  'ota-missing-pattern': 'A pattern is repeated that was never defined.',
  'ota-endless-loop': 'A pattern asks to be repeated for ever, and is played once.',
  'ota-sms-parts-missing': 'Some of the messages that carry the tone are missing. Those before the gap are played.',
  'ota-more-tones': 'The messages carry other tones too. Only the first is read.',
} as const satisfies CodeTable;

export type OtaContext = ReadContext<keyof typeof OTA_DIAGNOSTICS>;
