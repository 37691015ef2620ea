/** Colours, type and the frame of a page. Each pair of text and ground has a contrast of 4.5 or more. */
export const BASE = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --sunk: #f0f2f5; --line: #dce0e6; --edge: #7d8794;
  --ink: #1b2330; --soft: #566173; --accent: #1c5bb8; --on-accent: #fff;
  --good: #14663c; --good-bg: #e3f4ea; --warn: #7d4e00; --warn-bg: #fdf1d8;
  --bad: #a82420; --bad-bg: #fce9e7; --busy: #1c5bb8; --busy-bg: #e6eefb;
  --first: #1c5bb8; --second: #c9741a;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #11151b; --card: #1a2029; --sunk: #232a35; --line: #303947; --edge: #76839a;
    --ink: #e5e9f0; --soft: #a0abbc; --accent: #8ab6fa; --on-accent: #0d1725;
    --good: #7fd8a4; --good-bg: #16301f; --warn: #f0c36c; --warn-bg: #372b11;
    --bad: #ff9f97; --bad-bg: #3e1d1c; --busy: #8ab6fa; --busy-bg: #1a2b46;
    --first: #8ab6fa; --second: #f0b060;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 0.9375rem/1.5 system-ui, sans-serif; }
h1, h2, h3, p, ul, ol, dl, dd, pre, figure { margin: 0; }
h1 { font-size: 1.5rem; line-height: 1.25; letter-spacing: -0.01em; }
h2 { font-size: 1.0625rem; }
h3 { font-size: 0.9375rem; }
h1, h2, h3, p, dd, li { overflow-wrap: anywhere; }
a { color: var(--accent); text-underline-offset: 0.3em; text-decoration-thickness: 1px; }
code, pre { font: 0.8125rem/1.55 var(--mono); }
small { font-size: 0.8125rem; }
time { white-space: nowrap; }
:focus-visible { outline: 3px solid var(--accent); outline-offset: 2px; }
main:focus-visible { outline: none; }
.soft { color: var(--soft); font-weight: 400; }
.skip { position: absolute; top: -4rem; left: 1rem; padding: 0.5rem 1rem; background: var(--card); z-index: 1; }
.skip:focus { top: 0.5rem; }

.top { background: var(--card); border-bottom: 1px solid var(--line); }
.top > div, main { max-width: 76rem; margin: 0 auto; padding: 0 1.5rem; }
.top > div { display: flex; flex-wrap: wrap; align-items: center; gap: 0 2rem; }
.brand { display: flex; align-items: center; gap: 0.5rem; padding: 0.875rem 0; font-weight: 700; }
.top nav { display: flex; flex-wrap: wrap; gap: 0 1.25rem; }
.top nav a { padding: 0.875rem 0 0.75rem; border-bottom: 2px solid transparent; color: var(--soft); text-decoration: none; }
.top nav a:hover { color: var(--ink); }
.top nav a[aria-current] { border-color: var(--accent); color: var(--ink); font-weight: 600; }
.top form { display: flex; align-items: center; gap: 0.75rem; margin-left: auto; font-size: 0.875rem; }
.top button { padding: 0.25rem 0.75rem; }
main { padding-block: 1.75rem 4rem; }
main, section, .stack { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0.75rem; align-content: start; }
main { gap: 1.5rem; }
.row { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0.25rem 0.75rem; }
div.row:has(> h1) { align-items: center; }
.row > .end { margin-left: auto; }
.narrow { width: 100%; max-width: 28rem; margin: 3rem auto 0; }

label { display: grid; gap: 0.25rem; font-size: 0.875rem; font-weight: 600; }
input, select, textarea, button, .button { min-width: 0; padding: 0.4375rem 0.75rem; border: 1px solid var(--edge); border-radius: 6px;
  background: var(--card); color: var(--ink); font: inherit; font-weight: 400; }
input, select { width: 100%; height: 2.375rem; }
input[type=file] { height: auto; padding-block: 0.3125rem; }
textarea { width: 100%; font: 0.8125rem/1.55 var(--mono); resize: vertical; }
.button { font-weight: 600; text-align: center; text-decoration: none; }
label.check, .fields label.check { display: flex; flex: none; align-items: center; gap: 0.5rem; }
.fields label.check { height: 2.375rem; }
.check input { width: 1.5rem; height: 1.5rem; margin: 0; accent-color: var(--accent); }
summary { cursor: pointer; overflow-wrap: anywhere; }
details[open] > summary { margin-bottom: 0.5rem; }
.unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
button { cursor: pointer; font-weight: 600; white-space: nowrap; }
button:hover { filter: brightness(0.94); }
.primary { border-color: var(--accent); background: var(--accent); color: var(--on-accent); }
button.danger { border-color: var(--bad); color: var(--bad); }
.action { align-content: space-between; }
.fields { display: flex; flex-wrap: wrap; align-items: end; gap: 0.75rem; }
.fields label { flex: 1 1 8rem; min-width: 0; }
.fields .wide { flex: 4 1 14rem; }

@media (max-width: 48rem) {
  .top > div, main { padding-inline: 1rem; }
  .top > div { column-gap: 1rem; }
  .top nav { order: 1; flex-basis: 100%; gap: 0 1rem; font-size: 0.875rem; }
  .top nav a { padding-top: 0.25rem; }
  .top form .soft { display: none; }
}
`;
