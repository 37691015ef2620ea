import { Global, Module } from '@nestjs/common';
import { Audit } from './audit';
import { Gate } from './gate';
import { Tokens } from './tokens';

@Global()
@Module({ providers: [Tokens, Audit, Gate], exports: [Tokens, Audit, Gate] })
export class AccessModule {}
