import { Module } from '@nestjs/common';
import { OperatorActions } from './operator-actions';

@Module({
  providers: [OperatorActions],
  exports: [OperatorActions],
})
export class RepairsModule {}
