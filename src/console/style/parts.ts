/** The pieces that pages are made of. */
export const PARTS = `
.good { --tone: var(--good); --tone-bg: var(--good-bg); }
.warn { --tone: var(--warn); --tone-bg: var(--warn-bg); }
.bad { --tone: var(--bad); --tone-bg: var(--bad-bg); }
.busy { --tone: var(--busy); --tone-bg: var(--busy-bg); }
.plain { --tone: var(--soft); --tone-bg: var(--sunk); }

.card { padding: 1rem 1.25rem; border: 1px solid var(--line); border-radius: 10px; background: var(--card); }
.card.marked { border-left: 4px solid var(--tone); }
.card.stack { gap: 0.5rem; }
form.card.stack, .narrow .card.stack { gap: 0.875rem; }
.notice { padding: 0.75rem 1.25rem; border-radius: 10px; background: var(--tone-bg); color: var(--tone); font-weight: 600; }
.empty { padding: 2rem 1rem; border: 1px dashed var(--edge); border-radius: 10px; color: var(--soft); text-align: center; }
.empty strong { display: block; color: var(--ink); }
.badge { padding: 0.125rem 0.625rem; border-radius: 1rem; background: var(--tone-bg); color: var(--tone);
  font-size: 0.8125rem; font-weight: 600; white-space: nowrap; }
.badge.plain { box-shadow: inset 0 0 0 1px var(--line); }
.remedy { padding: 0.5rem 0.75rem; border-radius: 6px; background: var(--sunk); }
.remedy > strong:first-of-type::before { content: ""; display: block; height: 0.25rem; }
.stuck { padding-top: 0.5rem; border-top: 1px solid var(--line); }
.stuck > .cause { flex-basis: 100%; }
.text { white-space: pre-wrap; }

.tiles { display: grid; grid-template-columns: repeat(auto-fill, minmax(12.5rem, 1fr)); gap: 0.75rem; }
.tile { display: grid; align-content: start; padding-block: 0.75rem; color: var(--soft); font-size: 0.875rem; text-decoration: none; }
a.tile:hover { border-color: var(--accent); }
.tile strong { color: var(--tone, var(--ink)); font-size: 1.375rem; font-variant-numeric: tabular-nums; }
.tile time { white-space: normal; }

.facts { display: grid; grid-template-columns: repeat(auto-fill, minmax(13rem, 1fr)); gap: 0.75rem 1.5rem; }
dt { color: var(--soft); font-size: 0.8125rem; }
.account { display: grid; grid-template-columns: 11rem minmax(0, 1fr); gap: 0.625rem 1rem; }
.account dd { display: flex; flex-wrap: wrap; gap: 0.25rem; align-content: start; }
.account code { padding: 0 0.375rem; border-radius: 4px; background: var(--tone-bg); color: var(--tone); }
.halves { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 0.75rem; }
pre { padding: 0.75rem; border-radius: 6px; background: var(--sunk); white-space: pre-wrap; overflow-wrap: anywhere; }

.sheet { padding: 0.25rem 0; }
table { width: 100%; border-collapse: collapse; font-size: 0.875rem; }
th, td { padding: 0.5rem 0.625rem; text-align: left; vertical-align: baseline; }
th { color: var(--soft); font-size: 0.8125rem; font-weight: 600; }
td { border-top: 1px solid var(--line); overflow-wrap: anywhere; }
th:first-child, td:first-child { padding-left: 1.25rem; }
td code { display: block; color: var(--soft); font-size: 0.75rem; }

.chart svg { width: 100%; }
.chart line { stroke: var(--line); }
.chart text { fill: var(--soft); font-size: 11px; }
.first { --series: var(--first); }
.second { --series: var(--second); }
.chart rect { fill: var(--series); }
.key { color: var(--soft); font-size: 0.8125rem; }
.key::before { content: ""; display: inline-block; width: 0.625rem; height: 0.625rem; margin-right: 0.375rem; background: var(--series); }
.consequences { display: grid; gap: 0.5rem; padding: 0; list-style: none; }
.notice a { color: inherit; }

.timeline { padding: 0; list-style: none; }
.timeline > li { position: relative; padding: 0 0 0.75rem 1.75rem; }
.timeline > li:not(:last-child)::after { content: ""; position: absolute; top: 2.5rem; bottom: -1.125rem; left: 0.375rem;
  border-left: 2px solid var(--line); }
.timeline > li::before { content: ""; position: absolute; top: 1.375rem; left: 0; width: 0.875rem; height: 0.875rem;
  border: 2px solid var(--page); border-radius: 50%; background: var(--tone); }
.made { padding-left: 0.75rem; border-left: 2px solid var(--line); font-size: 0.875rem; }

@media (max-width: 56rem) {
  .halves, .account { grid-template-columns: minmax(0, 1fr); }
  .card { padding-inline: 1rem; }
  .tiles { grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 0.5rem; }
  .tile { padding-block: 0.5rem; }
  
  .row > .end { margin-left: 0; }
  thead { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
  tbody tr { display: block; padding: 0.625rem 0; }
  tbody tr + tr { border-top: 1px solid var(--line); }
  td, td:first-child { display: grid; grid-template-columns: 6rem minmax(0, 1fr); padding: 0.125rem 0; border: 0; }
  td::before { content: attr(data-label); color: var(--soft); }
  td:has(> div:empty) { display: none; }
}
`;
