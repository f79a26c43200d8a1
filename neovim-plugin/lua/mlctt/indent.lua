--- Indents as `mlctt format` does. That needs a declaration that parses, and one that is being typed does not.
local M = {}

local STEP, HANG = 2, 4
local LINES_READ = 300
local CONNECTIVES = { ":", "=", "->", "<-", "→", "←" }
local BEFORE_NAME = { "%abbrev", "%clause", "%theorem", "%block", "%define", "%solve" }
local BLOCK_COMMENTS = { "mlcttBlockComment", "belugaDocumentation" }
local TOKEN = vim.regex([=[%{\|}%\|%\%([ \t%].*\)\=$\|"[^"]*"\|[:.()[\]{}]\|%\=[^[:space:]:.()[\]{}%"]\+]=])

--- Without its line comment.
local function tokens(text)
  local found = {}
  local first, last = TOKEN:match_str(text)
  while first do
    local token = text:sub(first + 1, last)
    if token ~= "%" and not token:match("^%%[%s%%]") then
      table.insert(found, token)
    end
    text = text:sub(last + 1)
    first, last = TOKEN:match_str(text)
  end
  return found
end

--- In .mlf the dot of a λ or of a hat ends no declaration.
local function read_dot(open)
  local goes_on = vim.bo.filetype == "mlf" and (open.in_binder or #open.brackets > 0)
  open.in_binder = false
  return goes_on and open or nil
end

--- Gives the declaration that is still open after `token`, which is on a line of that `width`.
local function read(open, token, width, starts_line)
  if starts_line and #open.brackets == 0 and vim.list_contains(CONNECTIVES, token) then
    open.connective, open.hang = width, width + HANG
  elseif starts_line and vim.list_contains(BEFORE_NAME, open.last) then
    open.hang = width + HANG
  end
  open.last = token
  if token == "." then
    return read_dot(open)
  elseif token:match("^[%(%[{]$") then
    table.insert(open.brackets, { width = width, hang = open.hang })
    open.hang = math.max(open.hang, width + STEP)
  elseif token:match("^[%)%]}]$") then
    open.hang = (table.remove(open.brackets) or open).hang
  elseif token == "\\" or token:match("^\\[%w_\128-\255]") or vim.startswith(token, "λ") then
    open.in_binder = true
  end
  return open
end

--- Before line `row`: the declaration that is open, the margin of the last one, and whether a comment is open.
local function state_before(row)
  local start = row - 1
  while start > math.max(1, row - LINES_READ) and not vim.fn.getline(start):match("^%%?[^%s%%{}]") do
    start = start - 1
  end
  local open, margin, comments = nil, 0, 0
  for line = math.max(start, 1), row - 1 do
    local width = vim.fn.indent(line)
    for index, token in ipairs(tokens(vim.fn.getline(line))) do
      if token == "%{" then
        comments = comments + 1
      elseif token == "}%" and comments == 0 then
        open, margin = nil, 0 -- The reading began inside this comment.
      elseif token == "}%" then
        comments = comments - 1
      elseif comments == 0 then
        margin = not open and index == 1 and width or margin
        open = open or { brackets = {}, connective = margin + STEP, hang = margin + HANG }
        open = read(open, token, width, index == 1)
      end
    end
  end
  return open, margin, comments > 0
end

function M.follows_open_comment(row)
  local text = vim.fn.getline(row - 1)
  local group = row > 1 and vim.fn.synstack(row - 1, math.max(1, #text))[1]
  return group and vim.list_contains(BLOCK_COMMENTS, vim.fn.synIDattr(group, "name")) and not vim.endswith(text, "}%")
end

--- The 'indentexpr'.
function M.width()
  local row = vim.v.lnum
  local open, margin, in_comment = state_before(row)
  local first = tokens(vim.fn.getline(row))[1] or ""
  if in_comment or first == "%{" or M.follows_open_comment(row) then
    return -1
  elseif not open or first:match("^%%") or vim.list_contains(BEFORE_NAME, open.last) then
    return margin
  elseif #open.brackets > 0 then
    return first:match("^[%)%]}]$") and math.max(open.brackets[#open.brackets].width, margin + STEP) or open.hang
  end
  return vim.list_contains(CONNECTIVES, first) and open.connective or open.hang
end

--- `keys` are the starts of a line that move it, besides those of every notation.
function M.set_up(module, keys)
  if vim.b.did_indent then
    return
  end
  vim.b.did_indent = 1
  vim.bo.indentexpr = ("v:lua.require'%s'.width()"):format(module or "mlctt.indent")
  -- Neovim notices only a word that ends in ASCII, so the blank after an arrow is part of it.
  vim.bo.indentkeys = "!^F,o,O,0),0],0},0<:>,0==,0=->,0=<-,0=→ ,0=← " .. (keys or "")
  vim.b.undo_indent = "setlocal indentexpr< indentkeys<"
end

return M
