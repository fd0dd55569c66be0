// Code, with the colours that highlighting.py found, and with its tabs and trailing spaces marked.

const UNSEEN = /(\t| +(?=\n|$))/;

function code(text, colours) {
  if (!colours && !UNSEEN.test(text)) return text;
  // Python counts code points.
  const characters = Array.from(text);
  const parts = [];
  let start = 0;
  const take = (end) => {
    const endsLine = (characters[end] ?? "\n") === "\n";
    const piece = characters.slice(start, end).join("");
    start = end;
    return withUnseen(piece, endsLine);
  };
  for (const [, length, letter] of (colours ?? "").matchAll(/(\d+)(\D)/g)) {
    const piece = take(start + Number(length));
    parts.push(letter === "_" ? piece : h("span", { class: `syntax-${letter}` }, piece));
  }
  return [parts, take(characters.length)];
}

// The style sheet draws the marks, so that copying gives the text itself.
function withUnseen(text, endsLine) {
  return text.split(endsLine ? UNSEEN : /(\t| +(?=\n))/).map((part, index) => {
    return index % 2 ? h("span", { class: part === "\t" ? "tab" : "trailing" }, part) : part || null;
  });
}
