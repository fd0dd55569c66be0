// Serves each case to the library in lib/. The letter "a" asks for the tree, and "p" for positions.
const djot = require("./lib");
const silent = { warn() {} };

function answer({ body, args }) {
  const letters = args.join("");
  try {
    const tree = djot.parse(body, { ...silent, sourcePositions: letters.includes("p") });
    return { output: letters.includes("a") ? djot.renderAST(tree) : djot.renderHTML(tree, silent) };
  } catch (error) {
    return { crash: String(error) };
  }
}

require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  console.log(JSON.stringify({ id: request.id, ...answer(request) }));
});
