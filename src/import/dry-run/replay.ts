import type { ErrorCode } from '../../common/codes';
import type { Mappings } from '../../config/mapping';
import { checkStatement, MESSAGE_TYPES } from '../../emdis';
import { requestsInReach } from '../../translation/history/learn';
import { playPartner, supplyGrid } from '../../translation/history/play-partner';
import { FOLLOW_UPS } from '../../translation/legacy/kinds';
import { Rehearsal, type RehearsedEntry } from '../../translation/rehearsal/rehearsal';
import { hubSource } from '../../translation/sources/source';
import { EarlyAnswers } from '../history/early-answers';
import type { Archived } from '../history/statements';
import type { Scratch } from '../scratch/scratch';
import { type Judged, type Readiness, Tally } from './readiness';
import { ShelvedFacts } from './shelved-facts';

/** The default of BRIDGE_WAIT_MS. Where files cannot be timed so closely, the count of statements ends a wait. */
const WAIT = { ms: 5 * 60_000, statements: 200 };

const NOT_JUDGED = {
  reply: ['MESSAGE_UNKNOWN', "It is about a partner's message, which would be another on Match-Connect"],
  request: ['REQUEST_UNKNOWN', 'Its request is not in the archive, or would not have passed'],
  grid: ['GRID_UNKNOWN', "Nothing gives the GRID of the hub's donor: add the inventory to the dry run"],
} as const satisfies Record<string, readonly [ErrorCode, string]>;

function judgedOf({ partner, item, location }: Archived): Judged {
  return {
    partner: partner.hubCode,
    type: MESSAGE_TYPES.find((type) => type === item.statement.type) ?? 'other',
    location,
  };
}

/** Puts the hub's statements through the translation. The partner's only prepare the facts for them. */
export class Replay {
  readonly rehearsal: Rehearsal;
  readonly shelved: ShelvedFacts;
  private readonly tally = new Tally();
  private readonly early: EarlyAnswers;
  private readonly unfinished = new Map<RehearsedEntry, Judged>();
  private last = { at: 0, file: '', statements: 0 };

  constructor(
    private readonly mappings: Mappings,
    scratch: Scratch,
  ) {
    this.rehearsal = new Rehearsal(mappings);
    this.shelved = new ShelvedFacts(this.rehearsal.facts, scratch);
    this.early = new EarlyAnswers(scratch);
  }

  async read(statements: AsyncIterable<Archived>): Promise<void> {
    for await (const archived of statements) {
      this.passTime(archived);
      if (archived.from === 'partner') this.tally.readiness.received++;
      this.take(archived);
      for (const answer of this.early.after(archived)) this.take(answer);
      this.collect();
    }
    this.giveUp(this.early.rest());
    this.endWaits();
  }

  result(): Readiness {
    return this.tally.result();
  }

  private passTime({ moment, location }: Archived): void {
    if (location.file === this.last.file) return void this.last.statements++;
    // A day's files share one time if only their statements date them, and the next file may bring what is awaited.
    const later = moment.by !== 'statements' && moment.at - this.last.at > WAIT.ms;
    const isOver = later || this.last.statements > WAIT.statements;
    if (isOver) this.endWaits();
    const statements = isOver || this.unfinished.size === 0 ? 1 : this.last.statements + 1;
    this.last = { at: moment.at, file: location.file, statements };
  }

  private take(archived: Archived): void {
    const { mappings, rehearsal } = this;
    const { item, from, partner } = archived;
    const { statement } = checkStatement(item.statement);
    const { type, fields } = statement;
    const { facts, now } = rehearsal;
    const [request] = requestsInReach(statement, { facts, partner });
    const follows = fields.REF_CODE && (FOLLOW_UPS.includes(type) || (type === 'MSG_DEN' && from === 'partner'));
    if (follows && !request) return this.giveUp(this.early.keep(archived));
    if (from === 'partner') {
      return rehearsal.learn((id) =>
        playPartner(statement, { mappings, facts, partner, now, entry: { id, receivedAt: now, expired: false } }),
      );
    }
    if (type === 'WARNING' || type === 'MSG_DEN') return this.skip(archived, 'reply');
    if (follows && request && !supplyGrid(request, statement, { facts, mappings })) return this.skip(archived, 'grid');
    this.unfinished.set(rehearsal.take(hubSource(item, mappings, partner.hubCode), item), judgedOf(archived));
  }

  private giveUp(answers: Iterable<Archived>): void {
    for (const answer of answers) if (answer.from === 'hub') this.skip(answer, 'request');
  }

  private skip(archived: Archived, why: keyof typeof NOT_JUDGED): void {
    const [code, cause] = NOT_JUDGED[why];
    this.tally.add(judgedOf(archived), 'notJudged', code, cause);
  }

  /** What is held by then is discarded, as by an operator, so that each statement behind it gets a verdict of its own. */
  private endWaits(): void {
    while (this.unfinished.size > 0) {
      this.rehearsal.expire();
      this.collect();
      const held = [...this.unfinished].filter(([{ outcome }]) => outcome?.state === 'held');
      for (const [entry, judged] of held.length > 0 ? held : [...this.unfinished].slice(0, 1)) {
        this.tally.add(judged, 'held', entry.outcome?.code, entry.outcome?.cause);
        this.unfinished.delete(entry);
        this.rehearsal.discard(entry);
      }
    }
  }

  private collect(): void {
    for (const [entry, judged] of this.unfinished) {
      const { state, code, cause } = entry.outcome ?? {};
      if (state !== 'done' && state !== 'refused') continue;
      this.tally.add(judged, state === 'done' ? 'passed' : state, code, cause);
      this.unfinished.delete(entry);
    }
    this.rehearsal.forget();
    this.shelved.tidy();
  }
}
