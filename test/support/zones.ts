/** Fourteen hours ahead of UTC and eleven behind it, each with one of the two ways in which a gateway can end. */
export const ZONES = [
  { TZ: 'Pacific/Kiritimati', signal: 'SIGTERM' },
  { TZ: 'Pacific/Pago_Pago', signal: 'SIGKILL' },
] as const;
