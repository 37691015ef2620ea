import { Module } from '@nestjs/common';
import { DeliveryResults } from './delivery-results';
import { LastCheck } from './last-check';
import { Translator } from './translator';

@Module({
  providers: [Translator, DeliveryResults, LastCheck],
  exports: [DeliveryResults, LastCheck],
})
export class JournalModule {}
