import { byId } from "./dom.js";

const tabs = [...document.querySelectorAll<HTMLElement>('[role="tab"]')];

export function showTab(name: string): void {
  for (const tab of tabs) {
    const chosen = tab.id === `${name}-tab`;
    tab.ariaSelected = String(chosen);
    tab.tabIndex = chosen ? 0 : -1;
    byId(tab.getAttribute("aria-controls") ?? "").hidden = !chosen;
  }
}

export function setUpTabs(): void {
  tabs.forEach((tab, at) => {
    tab.onclick = () => showTab(tab.id.replace("-tab", ""));
    tab.onkeydown = (event) => {
      const next = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
      if (next === undefined) return;
      event.preventDefault();
      const target = tabs.at(next % tabs.length);
      target?.focus();
      target?.click();
    };
  });
  showTab("tree");
}
