// Puts a text on the clipboard at once, or at a click where the browser insists on one.

async function copied(text, within) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {  // a page on plain http has no clipboard object
    const box = Object.assign(document.createElement("textarea"), { value: text });
    within.append(box);
    box.select();
    const done = document.execCommand("copy");
    box.remove();
    return done;
  }
}

export default function ({ data, parentElement }) {
  const button = parentElement.querySelector("button"), status = parentElement.querySelector("[role=status]");
  const copy = async (otherwise) => {
    const done = await copied(data.text, button.parentElement);
    status.textContent = done ? data.done : otherwise;
    button.hidden = done;
  };
  button.textContent = data.button;
  button.onclick = () => copy(data.refused);
  copy("");
}
