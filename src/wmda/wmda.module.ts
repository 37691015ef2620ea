import { Module } from '@nestjs/common';
import { JournalModule } from '../journal/journal.module';
import { WmdaClients } from './wmda-clients';
import { WmdaDelivery } from './wmda-delivery';
import { WmdaIntake } from './wmda-intake';

@Module({
  imports: [JournalModule],
  providers: [WmdaClients, WmdaIntake, WmdaDelivery],
  exports: [WmdaClients],
})
export class WmdaModule {}
