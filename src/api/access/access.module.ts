import { Global, Module } from '@nestjs/common';
import { Audit } from './audit';
import { AuditController } from './audit.controller';
import { Gate } from './gate';
import { Tokens } from './tokens';

@Global()
@Module({ controllers: [AuditController], providers: [Tokens, Audit, Gate], exports: [Tokens, Audit, Gate] })
export class AccessModule {}
