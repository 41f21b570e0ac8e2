import { connectionOf, withSession, type Platform } from '#platform';

/** An object that the database counts on. */
export interface Reference {
  sha256: string;
  bytes: number;
  /** Somebody uploaded it, so it cannot be made again. */
  uploaded: boolean;
}

export interface Use {
  /** Null for the cached result of a one-off request. */
  toneId: string | null;
  /** `original`, a side file's name, `artwork`, `version N`, a rendition's name or `result`. */
  role: string;
}

const BATCH = 1000;

const USES = `(
  SELECT sha256, bytes, true AS uploaded, id AS tone_id, 'original' AS role FROM tones
  UNION ALL
  SELECT side ->> 'sha256', (side ->> 'bytes')::int, true, id, side ->> 'name' FROM tones, jsonb_array_elements(side_files) side
  UNION ALL
  SELECT artwork_sha256, (artwork ->> 'bytes')::int, true, id, 'artwork' FROM tones WHERE artwork_sha256 IS NOT NULL
  UNION ALL
  SELECT file ->> 'sha256', (file ->> 'bytes')::int, true, tone_id, 'version ' || version
  FROM tone_snapshots, jsonb_array_elements(jsonb_build_array(record, record -> 'artwork') || (record -> 'sideFiles')) file
  WHERE file ->> 'sha256' IS NOT NULL
  UNION ALL
  SELECT sha256, bytes, false, tone_id, name FROM renditions WHERE sha256 IS NOT NULL
  UNION ALL
  SELECT result ->> 'sha256', (result ->> 'bytes')::int, false, NULL, 'result' FROM jobs
  WHERE state = 'done' AND expires_at > now() AND result ->> 'sha256' IS NOT NULL
) AS uses`;

/** Visits each referenced object once, a batch at a time, so that memory does not grow with the catalog. */
export function forEachReference(platform: Platform, visit: (batch: Reference[]) => Promise<void>): Promise<void> {
  return withSession(connectionOf(platform.settings), async (session) => {
    // WITH HOLD: hours of reading objects should not keep a transaction open.
    await session.query(`DECLARE referenced CURSOR WITH HOLD FOR
      SELECT sha256, max(bytes) AS bytes, bool_or(uploaded) AS uploaded FROM ${USES} GROUP BY sha256`);
    for (;;) {
      const { rows } = await session.query<Reference>(`FETCH ${BATCH} FROM referenced`);
      if (rows.length === 0) return;
      await visit(rows);
    }
  });
}

/** What uses each of these objects now. One that was deleted since the check began has no entry. */
export async function usesOf({ pool }: Platform, hashes: string[]): Promise<Map<string, Use[]>> {
  const { rows } = await pool.query<{ sha256: string; uses: Use[] }>(
    `SELECT sha256, json_agg(json_build_object('toneId', tone_id, 'role', role) ORDER BY tone_id, role) AS uses
     FROM ${USES} WHERE sha256 = ANY($1) GROUP BY sha256`,
    [hashes],
  );
  return new Map(rows.map(({ sha256, uses }) => [sha256, uses]));
}
