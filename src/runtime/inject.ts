import { Inject } from '@nestjs/common';

/** `Settings`, `Mappings` and pino's `Logger` are no classes, so Nest needs a token for each. */
export const TOKEN = { settings: Symbol('settings'), mappings: Symbol('mappings'), log: Symbol('log') };

export const InjectSettings = (): ParameterDecorator => Inject(TOKEN.settings);
export const InjectMappings = (): ParameterDecorator => Inject(TOKEN.mappings);
export const InjectLog = (): ParameterDecorator => Inject(TOKEN.log);
