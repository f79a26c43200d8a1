--- Indents Beluga's notation as `mlctt format` does, from the tokens alone.
--- A line is placed by the innermost construct that is open. Each is a frame with its `kind`, its `column`, the `body`
--- column for what starts in it, and the columns for going on with the `chain` of arrows and the `operand` begun there.
local indent = require("mlctt.indent")

local M = {}

local STEP, HANG = 2, 4
local LINES_READ = 1000
local TOKEN = vim.regex([=[%{\|}%\|%.*\|"[^"]*"\|[-=]>\|<-\||-\|\.\.\|[^[:space:].,:;%|"\\()[\]{}<>⊢]\+\|\S]=])
local DECLARES = {
  LF = "types",
  inductive = "types",
  stratified = "types",
  coinductive = "types",
  rec = "function",
  proof = "script",
  schema = "other",
  typedef = "other",
  module = "other",
}
local ASCII = { ["→"] = "->", ["←"] = "<-", ["⇒"] = "=>", ["⊢"] = "|-", mlam = "fn" }

local function is_arrow(token)
  return token == "->" or token == "<-" or token == "*"
end

local function is_closer(token)
  return token:match("^[%)%]}>]$") ~= nil
end

--- Each with its `text`, and the `column` by which the formatter places what it starts: that of its line
--- after the bars and parentheses that lead it.
local function tokens(row)
  local line, found, at = vim.fn.getline(row), {}, 0
  local margin, blanks = vim.fn.indent(row), #line:match("^%s*")
  local column, leads = margin, true
  local first, last = TOKEN:match_str(line)
  while first do
    local text = line:sub(at + first + 1, at + last)
    column = leads and margin + at + first - blanks or column
    table.insert(found, { text = ASCII[text] or text, column = column, leads = leads, margin = margin })
    leads = leads and text:match("^[(;|]$") ~= nil
    at = at + last
    first, last = TOKEN:match_str(line:sub(at + 1))
  end
  return found
end

local function push(frames, kind, column, body)
  table.insert(frames, { kind = kind, column = column, body = body })
end

local function restart(frame, body)
  frame.body, frame.chain, frame.operand = body or frame.body, nil, nil
end

--- The innermost frame of one of the `kinds`, and its index. Only a bracket hides those outside it.
local function innermost(frames, ...)
  for index = #frames, 1, -1 do
    if vim.list_contains({ ... }, frames[index].kind) then
      return frames[index], index
    elseif frames[index].is_bracket then
      return nil
    end
  end
end

--- The frame that `text` goes on with or ends, if it does so to one, and its index.
local function owner(frames, text)
  if is_closer(text) or text == "," then
    return innermost(frames, "bracket", "hypothetical")
  elseif text == "|" then
    return innermost(frames, "case", "fun", "types", "hypothetical")
  elseif text == "of" then
    return innermost(frames, "case")
  elseif text == "in" then
    return innermost(frames, "let")
  elseif text == "and" or text == ";" then
    return innermost(frames, "bracket", "hypothetical", frames[1].kind)
  end
end

local function open_declaration(frames, kind, margin)
  push(frames, kind, margin, margin + ((kind == "other" or kind == "constant") and STEP or HANG))
end

local function read_owned(frames, frame, text)
  restart(frame)
  if is_closer(text) then
    table.remove(frames)
    -- What follows a binder goes on with its chain.
    frames[#frames].operand = text ~= "}" and frames[#frames].operand or nil
  elseif text == "in" then
    frame.kind, frame.body = "body", frame.column
  elseif text == "and" and not frame.is_bracket then
    frame.is_defined, frame.body = false, frame.column + HANG
  elseif text == ";" and not frame.is_bracket and not (frame.kind == "script" and frame.in_step) then
    table.remove(frames)
  elseif text == ";" then
    frame.in_step = false
  elseif frame.kind == "case" or frame.kind == "fun" then
    frame.body, frame.awaits_branch = frame.column + STEP, true
  end
end

local function read_sign(frame, token)
  local text, is_program = token.text, frame.kind == "function" or frame.kind == "script"
  if text == "=" and not frame.is_defined and (is_program or frame.kind == "types") then
    frame.is_defined = true
    restart(frame, frame.column + (is_program and 0 or STEP))
  elseif text == "=>" and frame.kind == "fn" then
    frame.kind = "body"
    restart(frame, frame.column)
  elseif is_arrow(text) then
    frame.operand = nil
  else
    restart(frame)
  end
end

local function read_term(frames, frame, token)
  local text, column = token.text, token.column
  local in_script = frame.kind == "hypothetical" or frame.kind == "script" and frame.is_defined
  if frame.awaits_branch then
    frame.body, frame.awaits_branch = column, false
  end
  if in_script then
    frame.in_step = frame.in_step or text == "by" or text == "unbox" or text == "strengthen"
  elseif text == "case" or text == "let" or text == "fn" then
    return push(frames, text, column, column + STEP)
  elseif text == "fun" then
    return push(frames, text, column + STEP, column + HANG)
  else
    frame.chain = frame.chain or column + (token.leads and 0 or STEP)
    frame.operand = frame.operand or column + STEP
  end
  if text:match("^[%(%[{<]$") then
    local kind = in_script and text == "{" and "hypothetical" or "bracket"
    push(frames, kind, column, column + (text == "(" and token.leads and 0 or STEP))
    frames[#frames].is_bracket = true
  end
end

local function read(frames, token)
  local text = token.text
  local frame, index = owner(frames, text)
  if frame then
    for _ = index + 1, #frames do
      table.remove(frames)
    end
    return read_owned(frames, frame, text)
  end
  frame = frames[#frames]
  if text == "." and frame.kind == "constant" and not frame.in_binder then
    table.remove(frames)
  elseif is_arrow(text) or vim.list_contains({ "=", "=>", ":", "|-", "/" }, text) then
    read_sign(frame, token)
  else
    frame.in_binder = text == "\\" or frame.in_binder and text ~= "."
    read_term(frames, frame, token)
  end
end

local function starts_declaration(row)
  local line = vim.fn.getline(row)
  local is_constant = line:match("^[^%s%%|({]+%s*:") and vim.fn.getline(vim.fn.prevnonblank(row - 1)):match("%.%s*$")
  return is_constant or DECLARES[line:match("^%s*(%a+)%s")]
end

local function first_row(row)
  local start = row - 1
  while start > math.max(1, row - LINES_READ) and not starts_declaration(start) do
    start = start - 1
  end
  return math.max(start, 1)
end

--- Before line `row`: the frames that are open, the margin of declarations, and whether a comment is open.
local function state_before(row)
  local frames, margin, comments = {}, 0, 0
  for line = first_row(row), row - 1 do
    for _, token in ipairs(tokens(line)) do
      local text = token.text
      if text == "%{" then
        comments = comments + 1
      elseif text == "}%" and comments == 0 then
        frames, margin = {}, 0 -- The reading began inside this comment.
      elseif text == "}%" then
        comments = comments - 1
      elseif comments > 0 or text:match("^%%") then
        -- A `%` starts no line comment inside a block comment.
        comments = comments > 0 and text:match("^%%.*}%%") and comments - 1 or comments
      elseif text == "struct" then
        frames, margin = {}, margin + STEP
      elseif #frames > 0 then
        read(frames, token)
      elseif text == "end" or text == ";" or text:match("^%-%-%l*coverage$") or text:match("^%-%-no") then
        margin = token.margin
      else
        margin = token.margin
        open_declaration(frames, DECLARES[text] or text == "let" and "other" or "constant", margin)
      end
    end
  end
  return frames, margin, comments > 0
end

--- The 'indentexpr'.
function M.width()
  local row = vim.v.lnum
  local frames, margin, in_comment = state_before(row)
  local first = (tokens(row)[1] or { text = "" }).text
  if in_comment or first == "%{" or indent.follows_open_comment(row) then
    return -1
  elseif #frames == 0 or DECLARES[first] and not frames[#frames].is_bracket then
    return first == "end" and math.max(margin - STEP, 0) or margin
  end
  local frame = first ~= "," and owner(frames, first)
  if frame then
    return frame.column
  end
  frame = frames[#frames]
  if first:match("^%%") and frame.operand then
    return -1 -- It goes with the line after it, which is not known.
  elseif first == "=" or first == "=>" or first == ":" and not frame.is_defined then
    return frame.column + (first == ":" and frame.kind ~= "constant" and HANG or STEP)
  end
  return not is_arrow(first) and frame.operand or frame.chain or frame.body
end

function M.set_up()
  indent.set_up("mlctt.indent_programs", ",0|,0;,0=|-,0=in ,0=of ,0=and ,0=end")
end

return M
