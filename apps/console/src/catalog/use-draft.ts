import { type Action, useChange } from '../api/actions.js';
import type { Tone, ToneEdit } from '../api/types.js';
import { useKept } from '../ui/kept.js';
import { editTone, fetchTone } from './tones.js';

/** How one field of a tone is shown in a form, and read back. */
export interface Editor<Typed> {
  label: string;
  show(tone: Tone): Typed;
  parse(typed: Typed): ToneEdit;
}

export interface Draft<Typed> {
  /** What was typed into the field, or else what the tone has now. */
  valueOf: (field: string) => Typed;
  type: (field: string, typed: Typed) => void;
  isDirty: boolean;
  discard: () => void;
  saving: Action;
}

/** For each field that was typed into, what it held at the time. */
type Entries<Typed> = Readonly<Record<string, { typed: Typed; over: Typed }>>;

const NOTHING_TYPED = {};

const differ = (a: unknown, b: unknown): boolean => JSON.stringify(a) !== JSON.stringify(b);

/**
 * Unsaved typing, laid over the tone as the server has it. It outlasts a failed save and a closed drawer. Saving keeps a
 * colleague's edits to other fields, and stops once to tell of an edit to the same field.
 */
export function useDraft<Typed>(tone: Tone, form: string, editors: Record<string, Editor<Typed>>): Draft<Typed> {
  const [all, update] = useKept<Entries<Typed>>(`${form} of ${tone.id}`, NOTHING_TYPED);
  const entries = Object.entries(all).filter(([field, { typed, over }]) => field in editors && differ(typed, over));
  const saving = useChange(async () => {
    const latest = await fetchTone(tone.id);
    const now = (field: string): Typed => editors[field].show(latest);
    const clashes = entries.filter(([field, { typed, over }]) => differ(now(field), over) && differ(now(field), typed));
    if (clashes.length > 0) {
      const rebased = clashes.map(([field, { typed }]) => [field, { typed, over: now(field) }] as const);
      update((current) => ({ ...current, ...Object.fromEntries(rebased) }));
      const told = rebased.map(
        ([field, { over }]) => editors[field].label + (typeof over === 'string' ? ` to “${over}”` : ''),
      );
      throw new Error(
        `Someone else has changed ${told.join(', ')}. Save again to keep yours, or discard it to see theirs.`,
      );
    }
    const edits = entries.map(([field, { typed }]) => editors[field].parse(typed));
    const merge = (sum: ToneEdit, edit: ToneEdit): ToneEdit => ({
      ...sum,
      ...edit,
      ...(edit.custom && { custom: { ...sum.custom, ...edit.custom } }),
    });
    if (edits.length > 0) await editTone(latest, edits.reduce(merge));
    // What was typed during the request is still to be saved.
    update((current) => {
      const later = Object.entries(current).filter(([field, entry]) => entry !== all[field]);
      return Object.fromEntries(
        later.map(([field, { typed, over }]) => [field, { typed, over: all[field]?.typed ?? over }]),
      );
    });
  });
  return {
    valueOf: (field) => entries.find(([name]) => name === field)?.[1].typed ?? editors[field].show(tone),
    type(field, typed) {
      const over = entries.find(([name]) => name === field)?.[1].over ?? editors[field].show(tone);
      update((current) => ({ ...current, [field]: { typed, over } }));
      saving.reset();
    },
    isDirty: entries.length > 0,
    discard() {
      update(() => NOTHING_TYPED);
      saving.reset();
    },
    saving,
  };
}
