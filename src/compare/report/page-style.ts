export const PAGE_STYLE = `
:root {
  color-scheme: light dark;
  --page: #f4f5f8; --card: #fff; --ink: #1b2330; --soft: #5d6878; --line: #e2e6ec;
  --accent: #2f5fc0; --best: #17785a; --alarm: #b3243f; --alarm-back: #fdeef1;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #11151c; --card: #1a202a; --ink: #e6eaf0; --soft: #9aa5b5; --line: #2c3441;
    --accent: #8fb1f5; --best: #62d2ab; --alarm: #ff8fa3; --alarm-back: #381b22;
  }
}
* { box-sizing: border-box; }
body {
  margin: 0 auto; padding: 2.5rem 1.25rem; max-width: 76rem; overflow-wrap: anywhere;
  background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif;
}
h1 { margin: 0; font-size: 2rem; letter-spacing: -0.02em; line-height: 1.2; }
h2 { margin: 0 0 0.75rem; font-size: 1.3rem; letter-spacing: -0.01em; }
h2 small { margin-left: 0.5rem; font-size: 0.9rem; font-weight: 400; letter-spacing: 0; }
header p, small, footer, .hint { color: var(--soft); }
header p, .hint { margin: 0.4rem 0; }
.hint, footer { font-size: 0.85rem; }
nav { display: flex; flex-wrap: wrap; gap: 0.5rem; margin-top: 1rem; }
nav a {
  padding: 0.2rem 0.85rem; border: 1px solid var(--line); border-radius: 1rem;
  background: var(--card); color: var(--accent); text-decoration: none;
}
nav a:hover { border-color: var(--accent); }
section {
  margin: 1.5rem 0; padding: 1.5rem; border: 1px solid var(--line); border-radius: 12px;
  background: var(--card);
}
section[role="alert"] { border-color: var(--alarm); background: var(--alarm-back); color: var(--alarm); }
ul { margin: 0; padding-left: 1.2rem; }
.scroll { overflow: auto; max-height: 40rem; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 0.92rem; }
th, td { padding: 0.4rem 0.7rem; border-bottom: 1px solid var(--line); text-align: right; white-space: nowrap; }
th:first-child { padding-left: 0; text-align: left; }
thead th { position: sticky; top: 0; background: var(--card); color: var(--soft); font-size: 0.8rem; }
tbody th { font-weight: 500; }
tbody tr:hover { background: var(--page); }
.best { color: var(--best); font-weight: 700; }
.unsolved { color: var(--soft); }
.pen { margin-right: 0.6rem; vertical-align: middle; }
.plots { display: grid; gap: 1.25rem 1.5rem; margin: 1.25rem 0; grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr)); }
.plots.small { grid-template-columns: repeat(auto-fill, minmax(15rem, 1fr)); }
.plots.wide { grid-template-columns: minmax(48rem, 1fr); overflow-x: auto; }
figure { margin: 0; }
figcaption { font-weight: 600; font-size: 0.92rem; }
figcaption small { font-weight: 400; font-size: inherit; }
figure > svg { width: 100%; color: var(--soft); }
figure path:has(title):hover { stroke-width: 4; }
details { border-top: 1px solid var(--line); padding: 0.6rem 0; }
details:last-child { padding-bottom: 0; }
summary { cursor: pointer; font-weight: 600; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.3rem 1rem; }
dt { font-weight: 600; }
dd { margin: 0; }
@media print { body { background: none; } .scroll { max-height: none; } figure { break-inside: avoid; } }
`;
