/** Milliseconds since 1970 as the clock had them at the start, counted on from there. Setting the clock does not move it. */
export const steadyNow = (): number => Math.floor(performance.timeOrigin + performance.now());
