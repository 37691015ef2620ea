import { BASE } from './base';
import { PARTS } from './parts';

export const STYLE = BASE + PARTS;

export const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">
<rect width="24" height="24" rx="6" fill="#1c5bb8"/>
<path d="M4 8h16M5 18a7 7 0 0 1 14 0M12 8v3M7 8v5M17 8v5" fill="none" stroke="#fff" stroke-width="1.8" stroke-linecap="round"/>
</svg>`;
