import { Module } from '@nestjs/common';
import { JournalModule } from '../journal/journal.module';
import { Handover } from './handover';
import { HubOutbox } from './http/hub-outbox';
import { HubDelivery } from './hub-delivery';
import { HubIntake } from './hub-intake';
import { HubReceiver } from './hub-receiver';
import { HubTransports } from './hub-transports';
import { LegacyDelivery } from './legacy/legacy-delivery';
import { SpoolIntake } from './spool/spool-intake';
import { SpoolMarks } from './spool/spool-marks';

@Module({
  imports: [JournalModule],
  providers: [
    SpoolMarks,
    HubReceiver,
    HubIntake,
    SpoolIntake,
    HubTransports,
    Handover,
    HubDelivery,
    HubOutbox,
    LegacyDelivery,
  ],
  exports: [HubReceiver, HubIntake, HubTransports, HubOutbox],
})
export class HubModule {}
