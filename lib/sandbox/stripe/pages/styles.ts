import type { Html } from './html';

/** All under one class, since the embedded checkout shares its document with the portal. */
export const STYLES: Html = {
  markup: `<style>
.simulated {
  --ink: light-dark(#1b1f2a, #e9ebf1); --muted: light-dark(#565d6e, #a5abba);
  --line: light-dark(#dcdfe6, #343946); --paper: light-dark(#fff, #181b22);
  --accent: light-dark(#4b43d6, #a9a4ff); --danger: light-dark(#b3261e, #ff9d94);
  color: var(--ink); font-size: 14px; line-height: 1.5; display: grid; gap: 20px;
  font-variant-numeric: tabular-nums; overflow-wrap: anywhere;
  & * { box-sizing: border-box; margin: 0; }
  & h1 { font-size: 20px; font-weight: 600; }
  & h2, & legend { font-size: 14px; font-weight: 600; padding: 0; }
  & a { color: var(--accent); }
  & form, & section { display: grid; gap: 12px; }
  & section + section { border-top: 1px solid var(--line); padding-top: 20px; }
  & fieldset { border: 0; padding: 0; display: grid; gap: 8px; }
  & legend { margin-bottom: 8px; }
  & label { display: flex; gap: 10px; align-items: center; padding: 10px 12px; cursor: pointer;
    border: 1px solid var(--line); border-radius: 8px; }
  & label:has(:checked) { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); }
  & label .muted { margin-left: auto; white-space: nowrap; }
  & input { accent-color: var(--accent); flex: none; }
  & button { font: inherit; font-weight: 600; padding: 11px 16px; border-radius: 8px; cursor: pointer;
    border: 1px solid transparent; background: #4b43d6; color: #fff; }
  & button.quiet { background: none; color: var(--ink); border-color: var(--line); }
  & button:disabled { cursor: progress; }
  & :focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
  & .mark { padding: 8px 12px; border-radius: 8px; font-size: 13px;
    background: light-dark(#fff3d1, #3a2f0e); color: light-dark(#5f4300, #ffdf8a); }
  & .amount { font-size: 32px; font-weight: 600; letter-spacing: -0.02em; line-height: 1.2; }
  & .muted { color: var(--muted); }
  & .row { display: flex; justify-content: space-between; gap: 16px; }
  & .row > :last-child { white-space: nowrap; }
  & .total { border-top: 1px solid var(--line); padding-top: 12px; font-weight: 600; }
  & [role='alert'] { color: var(--danger); font-weight: 500; }
}
main.simulated { max-width: 480px; margin: clamp(0px, 8vw - 32px, 64px) auto; padding: 24px;
  background: var(--paper); border: 1px solid var(--line); border-radius: 12px; }
body:has(> main.simulated) { margin: 12px; font-family: system-ui, sans-serif;
  background: light-dark(#f4f5f8, #0e1015); }
</style>`,
};
