// Keeps a visitor's work in the browser. The server sends it after each change, and asks for it in a new session.
//
// localStorage has a record for each project. sessionStorage has this tab's own copy, which a reload restores
// whatever other tabs have done. A record is replaced only by a tab that holds its latest stamp; any other tab
// carries on under a new id.

const PREFIX = "mgcore.project.", OWN = "mgcore.tab", SHORT_LIST = 5;

const newId = () => Math.random().toString(36).slice(2) + Date.now().toString(36);

function attempt(work, otherwise = null) {
  try { return work(); } catch { return otherwise; }  // storage may be switched off, full or damaged
}

function parsed(text) {
  const record = attempt(() => JSON.parse(text));
  return record && typeof record === "object" ? record : {};
}

function stored(id) {
  const text = attempt(() => localStorage.getItem(PREFIX + id));
  return text === null ? null : { ...parsed(text), id };
}

function recent() {
  const ids = attempt(() => Object.keys(localStorage), []).filter((key) => key.startsWith(PREFIX));
  const records = ids.map((key) => stored(key.slice(PREFIX.length))).filter(Boolean);
  return records.sort((one, other) => (Number(other.saved) || 0) - (Number(one.saved) || 0));
}

function store(tab) {
  const record = tab.record;
  let kept = true;
  if (record.listed && !record.forgotten) {
    const there = stored(record.id);
    const next = { ...record, id: there && there.stamp !== record.stamp ? newId() : record.id, stamp: newId() };
    kept = attempt(() => !localStorage.setItem(PREFIX + next.id, JSON.stringify(next)), false);
    if (kept) tab.record = next;
  }
  // An older copy must not come back after a reload, as if it were the latest.
  attempt(() => sessionStorage.removeItem(OWN));
  if (!record.forgotten) attempt(() => sessionStorage.setItem(OWN, JSON.stringify(tab.record)));
  tab.refused = !kept;
  tab.redraw();
}

function keep(tab, data, tell) {
  const { pieces, ...contents } = data.record, summary = JSON.stringify([contents, data.listed]);
  const before = tab.slot === data.slot ? tab.record : tab.slots[data.slot] ?? tab.handed[data.restored] ?? {};
  Object.assign(tab.pieces, before.pieces, pieces);
  const names = [contents.project, contents.pinned, ...contents.cases.map((named) => named[1])].flat();
  if (names.some((name) => !(name in tab.pieces))) return tell({ lacking: true });
  if (tab.slot !== data.slot || summary !== before.summary) {
    if (tab.slot) tab.slots[tab.slot] = tab.record;
    tab.slot = data.slot;
    tab.pieces = Object.fromEntries(names.map((name) => [name, tab.pieces[name]]));
    const { id = newId(), stamp, forgotten } = before, listed = data.listed || before.listed === true;
    tab.record = { ...contents, pieces: { ...tab.pieces }, id, stamp, forgotten, listed, summary, saved: Date.now() };
    if (summary === before.summary && stamp && stored(id)?.stamp === stamp) {
      // Only opened. Leaving the record alone spares any other tab that has it open.
      attempt(() => sessionStorage.setItem(OWN, JSON.stringify(tab.record)));
      tab.redraw();
    } else store(tab);
  }
  if (tab.refused !== data.refused) tell({ refused: tab.refused });
}

function hand(tab, record) {
  const token = newId();
  tab.handed[token] = record;
  return { token, record };
}

function lastWork(tab) {
  const own = attempt(() => sessionStorage.getItem(OWN));
  return tab.record ?? (own === null ? recent()[0] : parsed(own));
}

function element(tag, text, onClick) {
  const made = Object.assign(document.createElement(tag), { textContent: text });
  if (onClick) made.onclick = onClick;
  return made;
}

function forget(tab, id) {
  attempt(() => localStorage.removeItem(PREFIX + id));
  for (const record of [tab.record, ...Object.values(tab.slots)]) if (record?.id === id) record.forgotten = true;
  if (tab.record?.id === id) store(tab);
  tab.redraw();
}

function drawList(tab, box, tell, { texts, language }) {
  const records = recent(), shown = tab.showAll ? records : records.slice(0, SHORT_LIST);
  const rows = shown.map((record) => {
    const name = typeof record.name === "string" ? record.name || texts.noName : texts.damaged, row = element("li", "");
    const open = element("button", name, () => tell({ open: hand(tab, stored(record.id) ?? record) }));
    const when = new Date(Number(record.saved) || 0).toLocaleString(language, { dateStyle: "medium", timeStyle: "short" });
    const drop = element("button", texts.forget, () => {
      if (confirm(texts.confirm.replace("{}", () => name))) forget(tab, record.id);
    });
    open.className = "name";
    open.disabled = record.id === tab.record?.id;
    row.append(open, element("span", open.disabled ? texts.openNow : when), drop);
    return row;
  });
  const list = element("ul", ""), after = [];
  list.append(...rows);
  if (shown.length < records.length) {
    after.push(element("button", texts.showAll.replace("{}", records.length), () => { tab.showAll = true; tab.redraw(); }));
  }
  if (tab.record?.forgotten) {
    const again = element("button", texts.keepAgain, () => { tab.record.forgotten = false; store(tab); });
    after.push(element("span", texts.notKept), again);
  } else if (!records.length) after.push(element("span", texts.none));
  box.replaceChildren(list, ...after);
}

function thisTab() {
  if (!window.mgcoreTab) {
    const tab = (window.mgcoreTab = { pieces: {}, slots: {}, handed: {}, refused: false, redraw() {} });
    addEventListener("storage", (event) => {
      if (tab.record && event.key === PREFIX + tab.record.id) {
        if (event.newValue === null) forget(tab, tab.record.id);
        else if (stored(tab.record.id)?.stamp !== tab.record.stamp) store(tab);  // another tab took the record over
      }
      tab.redraw();
    });
  }
  return window.mgcoreTab;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const tab = thisTab(), tell = (message) => setTriggerValue("message", message);
  if (data.job === "ask") {
    const record = lastWork(tab), answer = { first: record ? hand(tab, record) : null };
    tell(answer);
    const again = setInterval(() => tell(answer), 3000);  // a message is dropped while the line is down
    return () => clearInterval(again);
  }
  if (data.job === "list") {
    tab.redraw = () => drawList(tab, parentElement.querySelector("div.kept"), tell, data);
    tab.redraw();
  } else if (data.session !== tab.session || data.turn >= tab.turn) {  // the page may still show an earlier message
    Object.assign(tab, { session: data.session, turn: data.turn });
    keep(tab, data, tell);
  }
}
