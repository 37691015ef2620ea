import type { FailureSummary } from '../common/failure';
import type { Series } from './mail';
import type { Lead } from '../database/database';
import { oweMail } from './queries/owed-mails';
import { noteAsked, readCounter } from './queries/counters';
import { silentMs } from './queries/heard';
import { waitingPieces } from './queries/pieces';
import { unacknowledged } from './queries/sent';
import { readMarker } from '../database/markers';
import { missing } from './gaps';
import { MOST_NUMBERS, runOf, SERIES, type NodeContext } from './node-context';
import { aheadMarker } from './take-meta';

/** Notices what only time shows: a gap that stays, a message that the hub never acknowledges, and a silent hub. */
export class Watch {
  private repeatedAt = -Infinity;

  constructor(
    private readonly context: NodeContext,
    private readonly lead: Lead,
  ) {}

  async look(): Promise<void> {
    for (const series of SERIES) this.report(`${series} numbers`, await this.gap(series));
    this.report('acknowledgements', await this.unanswered());
    this.report('counter', await this.ahead());
  }

  /** Call it once the inbox is empty, since the hub's heartbeat may lie in it. */
  async lookForSilence(): Promise<void> {
    const { node, settings } = this.context;
    const isSilent = (await silentMs(this.lead, node.partner)) > settings.BRIDGE_SILENCE_MS;
    const cause = `The hub has sent ${node.partner} no mail, not even READY, for longer than BRIDGE_SILENCE_MS.`;
    this.report('heartbeat', isSilent ? { code: 'ECS_HUB_SILENT', cause } : undefined);
  }

  private async gap(series: Series): Promise<FailureSummary | undefined> {
    const { context, lead } = this;
    const { gapPatienceMs } = context.node.options;
    const run = runOf(context, series);
    return lead.transaction(async (sql) => {
      const { received, claimed, claimedMsAgo, askedMsAgo } = await readCounter(sql, run);
      const waiting = await waitingPieces(sql, run);
      const lasts = (ms: number | null): boolean => (ms ?? Infinity) >= gapPatienceMs;
      if (!waiting.some(({ ageMs }) => lasts(ageMs)) && !(claimed > received && lasts(claimedMsAgo))) return undefined;
      const wanted = missing(received, claimed, waiting);
      if (wanted.length === 0) return undefined;
      if (lasts(askedMsAgo)) {
        for (const one of wanted) await oweMail(sql, { ...run, task: 'ask', ...one }, { retryMs: 0 });
        await noteAsked(sql, run);
      }
      const cause = `The hub's ${series} ${wanted[0]!.number} has not come whole, and later ones wait for it.`;
      return { code: 'ECS_GAP', cause };
    });
  }

  /** A hub sees a gap only below a number that it has, so the latest message goes again. */
  private async unanswered(): Promise<FailureSummary | undefined> {
    const { context, lead } = this;
    const { gapPatienceMs } = context.node.options;
    const run = runOf(context, 'message');
    const open = await unacknowledged(lead, run.partner, MOST_NUMBERS);
    const overdue = open.filter(({ ageMs }) => ageMs >= gapPatienceMs);
    const [oldest, latest] = [overdue[0], overdue.at(-1)];
    if (!oldest || !latest) return undefined;
    if (performance.now() - this.repeatedAt >= gapPatienceMs) {
      await oweMail(lead, { ...run, task: 'repeat', number: latest.number, part: 0 }, { retryMs: 0 });
      this.repeatedAt = performance.now();
    }
    if (oldest.ageMs < 2 * gapPatienceMs) return undefined;
    return { code: 'ECS_UNACKNOWLEDGED', cause: `The hub has not acknowledged message ${oldest.number}.` };
  }

  private async ahead(): Promise<FailureSummary | undefined> {
    const { partner, options } = this.context.node;
    const last = (await readMarker<number>(this.lead, aheadMarker(partner))) ?? 0;
    if (last < options.firstMessageOut) return undefined;
    return { code: 'ECS_COUNTER_BEHIND', cause: `The hub's READY says that it has ${last}, before that was sent.` };
  }

  private report(topic: string, fault?: FailureSummary): void {
    const { troubles, node } = this.context;
    const subject = `ecs ${node.partner} ${topic}`;
    if (fault) troubles.begin(subject, fault);
    else troubles.end(subject);
  }
}
