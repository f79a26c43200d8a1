// The TextMate grammars. They colour what the text alone shows; the server's semantic tokens add the rest.
const re = String.raw;

const comments = {
  comment: {
    patterns: [{ include: "#blockComment" }, { name: "comment.line.percentage", match: re`%(?=[\s%]|$).*` }],
  },
  blockComment: { name: "comment.block", begin: re`%\{`, end: re`\}%`, patterns: [{ include: "#blockComment" }] },
};

/** The rules that `.mlf` and Twelf share, given the class of a name's characters. */
function shared(letter) {
  const word = (pattern) => `(?<!${letter})(?:${pattern})(?!${letter})`;
  const directive = { name: "keyword.control.directive" };
  return [
    { include: "#comment" },
    {
      match: re`(%infix)\s+(left|right|none)\b(?:\s+(\d+))?`,
      captures: { 1: directive, 2: { name: "storage.modifier" }, 3: { name: "constant.numeric" } },
    },
    {
      match: re`(%(?:abbrev|clause|define|solve|theorem|block))\s+(${letter}+)`,
      captures: { 1: directive, 2: { name: "entity.name.function" } },
    },
    { ...directive, match: "%[a-z]+" },
    { name: "keyword.control", match: re`${word("forall[*G]?|exists|some|block|pi")}(?=\s*\{)|${word("forallG")}` },
    // The sign of a mode, before the name of an argument or its binder.
    {
      name: "keyword.operator.mode",
      match: re`(?<=^\s*%(?:mode|covers|unique)\s[^.]*)(?<![^\s}])(?:-1|[-+*])(?=[A-Z{])`,
    },
    { name: "storage.type", match: word("type") },
    { name: "keyword.operator", match: word("->|<-|=") },
    { name: "constant.language.omitted", match: word("_") },
    { name: "constant.language.hole markup.bold", match: re`\?${letter}*` },
    { name: "variable.other", match: `[A-Z_]${letter}*` },
    { name: "keyword.operator", match: ":" },
    { match: `${letter}+` }, // A whole name at once, so that no rule above matches in the middle of one.
  ];
}

const superscript = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const mlfLetter = re`[^\s:.,()\[\]{}%"^→←${superscript}]`;
const twelfLetter = re`[^\s:.()\[\]{}%"]`;

const mlf = {
  repository: comments,
  patterns: [
    // A dot also ends a binder here, so a declaration is known by starting its line.
    { name: "entity.name.function", match: re`^(?![λΠ?]|\\[^/])(?:${mlfLetter}+|"[^"]*")(?=\s*:|\s+=(?:\s|$))` },
    { name: "string.quoted.double", match: `"[^"]*"` },
    { name: "constant.numeric.level", match: re`\^\d+|[${superscript}]+` },
    { name: "storage.type.binder", match: re`[λΠ]|\\(?!/)` },
    { name: "keyword.operator", match: "[→←]" },
    ...shared(mlfLetter),
  ],
};

const endOfFile = { name: "comment.block.ignored", begin: re`%\.`, end: "(?!)" };
const twelf = {
  repository: {
    ...comments,
    term: { patterns: [endOfFile, { name: "string.quoted.double", match: `"[^"]*"` }, ...shared(twelfLetter)] },
  },
  patterns: [
    endOfFile,
    { include: "#comment" },
    {
      begin: "(?=%theorem)",
      end: re`\.`,
      patterns: [
        { name: "keyword.control", match: re`(?:forall[*G]?|exists|true|some|pi)(?!${twelfLetter})` },
        { include: "#term" },
      ],
    },
    { begin: "(?=%[a-z])", end: re`\.`, patterns: [{ include: "#term" }] },
    {
      begin: `${twelfLetter}+`,
      beginCaptures: { 0: { name: "entity.name.function" } },
      end: re`\.`,
      patterns: [{ include: "#term" }],
    },
  ],
};

const belugaLetter = re`[^\s.,:;%|"\\()\[\]{}<>⊢]`;
const belugaName = `(?![0-9#$])${belugaLetter}+`;
// No rule looks behind for the start of a word, since the last takes any name whole.
const belugaWord = (pattern) => `(?:${pattern})(?!${belugaLetter})`;
const declaring = belugaWord("LF|inductive|stratified|coinductive|schema|typedef|rec|proof|module");

const beluga = {
  repository: { blockComment: comments.blockComment },
  patterns: [
    { name: "comment.block.documentation", begin: re`%\{\{`, end: re`\}\}%` },
    { include: "#blockComment" },
    { name: "comment.line.percentage", match: "%.*" },
    { name: "string.quoted.double", match: `"[^"]*"` },
    { name: "keyword.control.directive", match: belugaWord("--[A-Za-z]+") },
    {
      match: re`(${declaring}|${belugaWord("and")})(?:\s+(?!${declaring})(${belugaName}))?`,
      captures: { 1: { name: "storage.type.declaration" }, 2: { name: "entity.name.function" } },
    },
    { name: "storage.type", match: belugaWord("c?type|prop") },
    { name: "storage.modifier", match: belugaWord("block|some|total|trust|struct|end") },
    {
      name: "keyword.control",
      match: belugaWord("as|by|case|else|fn|fun|if|impossible|in|let|mlam|of|suffices|then|toshow"),
    },
    // Harpoon's words are names anywhere but in a script.
    {
      name: "keyword.control",
      match: re`intros(?=\s*(?:\{|$))|(?:split|unbox|strengthen)(?=\s.*\sas\b)|(?<=^|^\s{1,80}|;|;\s)${belugaWord("solve")}`,
    },
    {
      match: re`^(?:\s*(\|)(?!-)\s*)?(${belugaName})(?=\s*:(?!:))`,
      captures: { 1: { name: "keyword.operator" }, 2: { name: "entity.name.function" } },
    },
    { name: "keyword.operator", match: re`[-=]>|<-|(?:\|-|⊢)#?|\||::?|\.\.|${belugaWord("[=*+/^→←⇒…]")}` },
    { name: "storage.type.binder", match: re`\\` },
    { name: "constant.language.omitted", match: belugaWord("[#$]?_") },
    { name: "constant.language.hole markup.bold", match: re`\?(?![0-9#$])${belugaLetter}*` },
    { name: "variable.other", match: `(?:[A-Z]|[#$]${belugaLetter})${belugaLetter}*` },
    { name: "constant.numeric", match: "[0-9]+" },
    { match: belugaName },
  ],
};

const config = {
  patterns: [
    { name: "comment.line.percentage", match: "%.*" },
    { match: re`^\s*([^\s%]\S*)`, captures: { 1: { name: "string.unquoted.path" } } },
  ],
};

export const grammars = { mlf, twelf, beluga, "twelf-config": config };
