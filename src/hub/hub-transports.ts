import { Injectable } from '@nestjs/common';
import type { Partner } from '../config/mapping';
import type { Settings } from '../config/settings';
import { InjectSettings } from '../runtime/inject';
import { AdapterTransport } from './adapter/adapter-transport';
import { SpoolMarks } from './spool/spool-marks';
import { SpoolTransport } from './spool/spool-transport';
import type { HubTransport } from './transport';

type Open = (partner: Partner) => HubTransport;

/** The ways to the hub, by their names in a partner's mapping. `http` is none, for there the hub fetches. */
@Injectable()
export class HubTransports {
  private readonly known: Partial<Record<Partner['transport'], Open>>;

  constructor(@InjectSettings() settings: Settings, marks: SpoolMarks) {
    this.known = {
      spool: (partner) => new SpoolTransport(settings, partner, marks),
      adapter: (partner) => new AdapterTransport(settings, partner),
    };
  }

  /** For a feature that brings its own, as ECS mail does. */
  add(name: Partner['transport'], open: Open): void {
    this.known[name] = open;
  }

  open(partner: Partner): HubTransport | undefined {
    return this.known[partner.transport]?.(partner);
  }
}
