// Marks the page with its language, keeps the language that the visitor chose, and tells a new session of it.

const KEPT = "mgcore.language";

export default function ({ data, setStateValue }) {
  document.documentElement.lang = data.code;
  document.documentElement.style.setProperty("--menu", JSON.stringify(data.menu));
  try {  // storage may be switched off or full
    if (data.from === "switch") localStorage.setItem(KEPT, data.code);
    const remembered = localStorage.getItem(KEPT);
    if (data.from === "browser" && remembered && remembered !== data.code) setStateValue("remembered", remembered);
  } catch {}
}
