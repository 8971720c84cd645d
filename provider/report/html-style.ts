export const STYLE = `
* { box-sizing: border-box; print-color-adjust: exact; }
body { max-width: 68rem; margin: 2rem auto; padding: 0 1.5rem; color: #1c2430; background: #fff; font: 14px/1.45 system-ui, sans-serif; }
h1 { overflow-wrap: anywhere; margin: 0; font-size: 1.7rem; }
h2 { margin: 1.8rem 0 0.6rem; font-size: 1.1rem; break-after: avoid; }
p { margin: 0.4rem 0; color: #556070; }
section { overflow-x: auto; }
h3 { margin: 1.1rem 0 0.1rem; padding-left: 0.5rem; border-left: 4px solid var(--tone, #4a6fa5); font-size: 0.95rem; break-after: avoid; }
h3 small { margin-left: 0.4rem; color: var(--tone); font-weight: 400; }
dl { display: grid; grid-template-columns: 6.5rem minmax(0, 1fr); gap: 0.1rem 0; margin: 0.7rem 0; break-inside: avoid; }
dt { color: #556070; }
dd { margin: 0; overflow-wrap: break-word; }
.bad, .high { --tone: #b42318; --tint: #fdecea; }
.soon, .medium { --tone: #9a4f05; --tint: #fdf1df; }
.low { --tone: #4a5568; --tint: #edf0f5; }
.verdict { color: inherit; font-size: 1.1em; }
.headline { padding: 0.5rem 0.8rem; border-left: 4px solid #b42318; background: #fdecea; color: #b42318; font-size: 1.2em; font-weight: 600; overflow-wrap: anywhere; }
.note { font-size: 0.85em; }
aside { margin: 0.7rem 0; padding: 0.5rem 0.8rem; border-left: 4px solid #9a4f05; background: #fdf1df; overflow-wrap: break-word; }
aside ul { margin: 0.1rem 0 0; padding-left: 1.1rem; }
a { color: #1f5296; }
nav { margin-top: 0.9rem; }
nav ol { display: flex; flex-wrap: wrap; gap: 0.1rem 1.3rem; margin: 0.1rem 0 0; padding: 0; list-style: none; }
nav small { color: #556070; }
.tiles { display: flex; flex-wrap: wrap; gap: 0.6rem; margin-top: 1.2rem; }
.tile { flex: 1 1 5rem; padding: 0.7rem 0.9rem; border: 1px solid #d8dde5; border-radius: 6px; color: #556070; }
.tile b { display: block; color: var(--tone, #1c2430); font-size: 1.8rem; line-height: 1.2; }
.rules { display: flex; flex-wrap: wrap; gap: 0.4rem; margin: 0.7rem 0 0; padding: 0; list-style: none; }
.rules li { padding: 0.15rem 0.7rem; border-radius: 1rem; background: var(--tint); color: var(--tone); }
.rules a { color: inherit; text-decoration: none; }
.rules, #expiries, #sign-off { break-inside: avoid; }
#expiries ol { display: flex; align-items: flex-end; min-width: 36rem; margin: 0; padding: 0; list-style: none; }
#expiries li { flex: 1; text-align: center; font-size: 0.8rem; }
#expiries i { display: block; margin: 0 15%; border-radius: 3px 3px 0 0; background: var(--tone, #4a6fa5); }
#expiries span { display: block; padding-top: 0.2rem; border-top: 1px solid #aab2bf; color: #556070; white-space: nowrap; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 0.35rem 0.9rem 0.35rem 0; border-bottom: 1px solid #e6e9ef; text-align: left; vertical-align: top; }
th { border-color: #aab2bf; color: #556070; font-size: 0.8rem; }
td { overflow-wrap: break-word; }
td:first-child { font-weight: 600; }
h3 + table { table-layout: fixed; }
h3 + table th:not(:last-child) { width: 16%; }
h3 + table th:first-child:not(:last-child) { width: 32%; }
tr { break-inside: avoid; }
.long { min-width: 9em; overflow-wrap: anywhere; }
.noted { break-after: avoid; }
.noted td { padding-bottom: 0; border-bottom: 0; }
.notes td { font-weight: 400; }
.notes td { padding-top: 0; color: #556070; overflow-wrap: anywhere; }
.notes span { margin-right: 1em; }
#roles .notes { break-inside: auto; }
.date { white-space: nowrap; }
.form { display: grid; grid-template-columns: 2fr 1fr 2fr; gap: 0.6rem; }
.form div { height: 4.5rem; padding: 0.3rem 0.5rem; border: 1px solid #aab2bf; border-radius: 6px; color: #556070; }
.form div:last-child { grid-column: 1 / -1; height: 8rem; }
@media screen { .print { display: none; } }
@page { margin: 14mm 12mm; @bottom-right { content: "Page " counter(page) " of " counter(pages); font: 8pt system-ui, sans-serif; } }
@media print { html { font-size: 12px; } body { margin: 0; padding: 0; font-size: 9pt; line-height: 1.3; } section { overflow: visible; } section > p { break-after: avoid; } th { font-size: 8pt; } th, td { padding: 0.25rem 0.6rem 0.25rem 0; } #expiries li { font-size: 8pt; } h3 { font-size: 1.05rem; } h2 { font-size: 1.25rem; } .note { font-size: 8pt; } .tiles { gap: 0.3rem; } .tile { flex-basis: 4rem; padding: 0.4rem; font-size: 8pt; } dl { grid-template-columns: 8rem minmax(0, 1fr); } }
`;
