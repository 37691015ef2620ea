import { setTimeout as pause } from 'node:timers/promises';
import { cleanUp } from '../support/cleanup';
import { until } from '../support/until';
import { CALENDAR, type Condition, hoursBack } from './calendar';
import { type Breach, breachesOf } from './checks';
import { isOver } from './checks/check';
import type { Conversation } from './model/conversation';
import { XG } from './registries';
import { tidy } from './steps/operator';
import { Player, type Script } from './steps/player';
import type { Step } from './steps/step';
import { damagePosts } from './world/damage';
import { POLL_MS, WAIT_MS } from './world/gateway';
import { importPast } from './world/past';
import { Rest } from './world/rest';
import { World } from './world/world';

/** Plays many conversations at once, in lock-step, against gateways that are new for them. */

export interface Played {
  seed: number;
  steps: Step[];
  breaches: Breach[];
  mishaps: string[];
  story: Conversation['story'];
}

export interface Stage {
  /** The path of `dist/cli/main.js`. */
  program: string;
  withMishaps: boolean;
}

/** The longest pause between two readings of a match list is 120 polls. */
const LIST_PATIENCE_MS = 120 * POLL_MS + 1500;

class Batch {
  private readonly world = new World();
  private readonly rest = new Rest(this.world);
  private readonly players: Player[];
  private readonly breaches = new Map<Player, Breach[]>();

  constructor(
    scripts: Script[],
    private readonly stage: Stage,
  ) {
    this.players = scripts.map((script, index) => new Player(script, index + 1, this.world, stage.withMishaps));
  }

  private get conversations(): Conversation[] {
    return this.players.map(({ conversation }) => conversation);
  }

  private get gateway() {
    return this.world.gateways[0]!;
  }

  /** How each kind of round goes, up to the moment from which the gateways are left to finish. */
  private readonly rounds: Record<Condition, () => Promise<unknown>> = {
    plain: async () => {
      this.takeSteps();
      await this.world.letOperatorAct();
      if (!CALENDAR[this.world.round]!.unmounts) return;
      await this.awaitSomeWork();
      await this.gateway.unmountFor(WAIT_MS + 200);
    },
    outage: async () => {
      this.world.wmda.down = true;
      this.takeSteps();
      await this.rest.reachWithoutWmda();
      this.world.phase++;
      await damagePosts(this.world);
      this.world.wmda.down = false;
    },
    crash: async () => {
      if (this.takeSteps() === 0) return;
      await this.awaitSomeWork();
      await this.gateway.failPostgresFor(300);
      await this.awaitSomeWork();
      await this.gateway.kill();
      await this.gateway.start();
    },
    stopping: async () => {
      const began = Date.now();
      this.takeSteps();
      const isRead = async () => this.world.untaken() === 0 && (await this.gateway.backlog()).pending.count === 0;
      while (Date.now() - began < WAIT_MS / 2 && !(await isRead())) await pause(10);
      await this.gateway.kill();
      // On a slow machine the wait may have run out before the kill, and then the gateway was right not to go on waiting.
      const inTime = Date.now() - began < WAIT_MS;
      for (const { unfinished } of this.conversations) if (unfinished) unfinished.inTime = inTime;
    },
    down: async () => {
      this.takeSteps();
      this.gateway.writeMappings(true);
      await Promise.all([this.world.importExports(), pause(WAIT_MS)]);
      await this.gateway.start();
    },
    tidying: async () => {
      for (const conversation of this.conversations) if (!conversation.confused) tidy(conversation);
      await this.world.letOperatorAct();
    },
  };

  async play(): Promise<Played[]> {
    const { world, players } = this;
    await this.begin();
    for (const [round, { condition }] of CALENDAR.entries()) {
      world.round = round;
      world.phase++;
      await this.rounds[condition]();
      if (condition === 'stopping') continue;
      if (round === CALENDAR.length - 1) await this.awaitLists();
      await this.rest.reach();
      await world.listHeld(this.conversations);
      for (const player of players) this.check(player);
    }
    return players.map((player) => ({
      seed: player.script.seed,
      steps: player.taken,
      breaches: this.breaches.get(player) ?? [],
      mishaps: player.conversation.mishaps.map(({ name }) => name),
      story: player.conversation.story,
    }));
  }

  private async begin(): Promise<void> {
    const { world } = this;
    const facing = this.conversations.some(({ patients, donors }) =>
      [...patients, ...donors].some(({ owner }) => owner === XG),
    );
    await world.prepare(this.stage.program, facing);
    await importPast(world.gateways, this.players);
    world.setClock(hoursBack(-1, 0));
    world.sendPayers();
    await Promise.all(world.gateways.map((gateway) => gateway.start()));
    await this.rest.reach();
  }

  /** Nothing is awaited here, so no side reads an answer between two beats. Gives the number of steps. */
  private takeSteps(): number {
    const { world, players } = this;
    for (let beat = 0; beat < CALENDAR[world.round]!.beats; beat++) {
      world.setClock(hoursBack(world.round, beat));
      for (const player of players) player.takeStep(beat);
    }
    return players.filter(({ taken }) => taken.at(-1)?.round === world.round).length;
  }

  private async awaitSomeWork(): Promise<void> {
    const [before, began] = [this.world.wmda.activity, Date.now()];
    while (this.world.wmda.activity - before < this.players.length / 16 && Date.now() - began < 500) await pause(2);
  }

  private async awaitLists(): Promise<void> {
    const { touched } = this.world.wmda.search;
    const allRead = () => [...touched].every(({ contact }) => contact.sent.status !== 'ACT');
    await until('the match lists', allRead, LIST_PATIENCE_MS).catch(() => undefined);
  }

  private check(player: Player): void {
    const { said, heard, mishaps, story, round } = player.conversation;
    const hasNews = [said, heard, mishaps, story].some((events) => events.at(-1)?.round === round);
    if (!hasNews && !isOver(player.conversation)) return;
    const known = this.breaches.get(player) ?? [];
    const found = breachesOf(player.conversation).filter(({ check }) => !known.some((one) => one.check === check));
    this.breaches.set(player, [...known, ...found]);
    player.conversation.traps = [];
  }
}

/** A gateway keeps only one core busy, so so many conversations are shared between two. */
const WORTH_SHARING = 1500;

export async function playBatch(scripts: Script[], stage: Stage): Promise<Played[]> {
  const half = Math.ceil(scripts.length / 2);
  const shares = scripts.length < WORTH_SHARING ? [scripts] : [scripts.slice(0, half), scripts.slice(half)];
  const plays = shares.map((share) => new Batch(share, stage).play());
  // Even if one fails, the other must end first, or it would start a gateway that nobody stops.
  await Promise.allSettled(plays).then(cleanUp);
  return (await Promise.all(plays)).flat();
}
