import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import type { Sql } from '../database/database';
import type { Outcome } from '../translation/core/outcome';
import { BEHIND } from '../translation/facts/lanes';
import { prefetch } from '../translation/sources/prefetch';
import type { Source } from '../translation/sources/source';
import { takeInTurn } from '../translation/turn';
import type { Batch } from './batch';
import type { SourceContext } from './entries';
import type { Entry } from './journal';
import type { Verdict } from './translate-queue';
import { unknownRequestEntry } from './unknown-requests';

/** What the first round finds names more, as a patient's row names what the hub has been told of it. */
const PREFETCH_ROUNDS = 2;

export interface Turn {
  entry: Entry<SourceContext>;
  source: Source;
  /** It has waited as long as it may. */
  expired: boolean;
}

/** The deadline, and the names that only the translation could give. */
function namesOf({ entry, source: { address } }: Turn, outcome: Outcome, deadline: Date): Partial<Verdict> {
  const endless = outcome.state === 'waiting' && !outcome.wait?.deadline && outcome.code !== BEHIND;
  return {
    // A held entry keeps its deadline, so that it does not wait all over again when it is woken.
    waitUntil: endless ? undefined : (entry.waitUntil ?? (outcome.wait?.deadline ? deadline : undefined)),
    partner: address.partner?.hubCode,
    lane: address.lane,
    patient: outcome.patient,
    refCode: outcome.state === 'done' ? outcome.refCode : undefined,
  };
}

/** Gives each pending entry its turn, and stores what comes of it. The caller has the translation's lock. */
export async function translateEntries(
  batch: Batch,
  turns: readonly Turn[],
  { sql, settings, mappings }: { sql: Sql; settings: Settings; mappings: Mappings },
  deadline = new Date(batch.now.getTime() + settings.BRIDGE_WAIT_MS),
): Promise<void> {
  const { facts, now } = batch;
  const withoutEcs = !settings.BRIDGE_LEGACY_SPOOL_DIR;
  await batch.prefetch(turns, ({ source }) => prefetch(source, { mappings, facts }), PREFETCH_ROUNDS);
  const outcomes = await batch.run(
    turns,
    ({ entry: { id, createdAt: receivedAt, code: lastCode, direction }, source, expired }) => {
      const entry = { id, lane: source.address.lane, receivedAt, lastCode, expired };
      return takeInTurn(source, direction, { mappings, facts, now, entry, withoutEcs });
    },
  );
  for (const [at, turn] of turns.entries()) {
    const outcome = outcomes[at] as Outcome;
    batch.record('translate', turn.entry, outcome, 'translated', namesOf(turn, outcome, deadline));
    const unknown = outcome.state === 'refused' && (await unknownRequestEntry(sql, turn.entry, turn.source, outcome));
    if (unknown) await batch.hold(unknown);
  }
  await batch.save();
}
