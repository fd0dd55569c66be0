exports.parse = (text, options) => ({ text: text.trim(), placed: options.sourcePositions });
exports.renderAST = (tree) => `tree of ${tree.text}${tree.placed ? " with positions" : ""}\n`;
exports.renderHTML = (tree) => `<p>${tree.text}</p>${process.env.FAULT ? "" : "\n"}`;
