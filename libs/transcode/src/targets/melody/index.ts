import {
  isRestricted,
  METADATA_FIELDS,
  type MetadataField,
  OTA_KEYS,
  OTA_TEMPOS,
  rtttlNameFor,
  type Song,
  type Tune,
  tuneToImelody,
  tuneToOta,
  tuneToRtttl,
} from '#formats';
import type { Losses } from '../../codes.js';
import type { Target } from '../../target.js';
import { imelodyFindings } from './imelody-rules.js';
import { otaFindings } from './ota-rules.js';
import { Notation } from './rhythm.js';
import { rtttlFindings } from './rtttl-rules.js';
import { tuneOf } from './tune.js';

/** Some players take an empty name section for a broken file. */
const NAME_OF_UNTITLED = 'Tone';

function reportText(song: Song, kept: readonly MetadataField[], losses: Losses): void {
  const { metadata, lyrics, chords, marks, rights } = song;
  const fields = [
    ...METADATA_FIELDS.filter((field) => metadata[field] && !kept.includes(field)),
    ...Object.keys(metadata.extra ?? {}),
  ];
  losses.add('tune-text-dropped', `There is no place for: ${fields.join(', ')}`, fields.length);
  losses.add(
    'tune-text-dropped',
    'Lyrics, chords and marks were dropped',
    lyrics.length + chords.length + marks.length,
  );
  if (isRestricted(rights)) losses.add('restrictions-dropped', 'The copy restrictions were dropped');
}

function reportEffects({ steps }: Tune, losses: Losses): void {
  if (steps.some(({ vibrates, lights }) => vibrates || lights))
    losses.add('effects-dropped', 'Vibration and lights were dropped');
}

export const imelodyTarget: Target = {
  write(song, { losses }) {
    const notation = Notation.with(['dotted', 'doubleDotted', 'triplet']);
    const tune = tuneOf(song, { notation, styles: ['natural', 'continuous', 'staccato'], keys: [24, 127] }, losses);
    const { title, composer, copyright } = song.metadata;
    reportText(song, ['title', 'composer', 'copyright'], losses);
    return tuneToImelody({ ...tune, name: title, composer, copyright });
  },
  validate: imelodyFindings,
};

export const rtttlTarget: Target = {
  write(song, { losses }) {
    const tune = tuneOf(song, { notation: Notation.with(['dotted']), styles: ['natural'], keys: [60, 107] }, losses);
    const { title } = song.metadata;
    const name = rtttlNameFor(title ?? '') || NAME_OF_UNTITLED;
    if (title && name !== title) losses.add('tune-name-shortened', `The title became "${name}"`);
    reportEffects(tune, losses);
    reportText(song, ['title'], losses);
    return tuneToRtttl({ ...tune, name });
  },
  validate: rtttlFindings,
};

export const otaTarget: Target = {
  write(song, { losses }) {
    const notation = Notation.with(['dotted', 'doubleDotted', 'triplet']);
    const styles = ['natural', 'continuous', 'staccato'] as const;
    const tune = tuneOf(song, { notation, styles, keys: OTA_KEYS, tempos: OTA_TEMPOS }, losses);
    reportEffects(tune, losses);
    reportText(song, ['title'], losses);
    return tuneToOta({ ...tune, name: song.metadata.title }, losses);
  },
  validate: otaFindings,
};
