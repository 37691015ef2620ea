import { type BeforeApplicationShutdown, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { Signals } from './signals';

/** Wakes every worker on a beat, for deadlines, retries, lost signals and leads that have come free. */
@Injectable()
export class Sweep implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private stopped = false;

  constructor(private readonly signals: Signals) {}

  onApplicationBootstrap(): void {
    this.beat();
  }

  @Interval(250)
  beat(): void {
    if (!this.stopped) this.signals.sweep();
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.stopped = true;
    await this.signals.close();
  }
}
