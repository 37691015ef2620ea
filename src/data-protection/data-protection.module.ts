import { Module } from '@nestjs/common';
import { Retention } from './retention/retention';

/** Erasure and key rotation are commands, and need no provider. */
@Module({
  providers: [Retention],
})
export class DataProtectionModule {}
