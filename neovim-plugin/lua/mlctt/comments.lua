--- Neovim's `gc` keys, where `%` starts both line comments and directives or block comments.
local M = {}

local DIRECTIVES = vim.split(
  "abbrev assert block clause covers define deterministic establish freeze import infix mode name postfix prefix prove "
    .. "query querytabled reduces solve subord tabled terminates thaw theorem total trustme unique use worlds",
  " "
)

local function is_comment(line)
  if vim.bo.filetype == "beluga" then
    return line:match("^%s*%%") ~= nil and not line:match("^%s*%%{")
  end
  return line:match("^%s*%%[%s%%]") ~= nil or line:match("^%s*%%$") ~= nil
end

local function uncommented(line)
  local indent, signs, rest = line:match("^(%s*)(%%+)(.*)$")
  if not indent then
    return line
  end
  -- In `%%mode r +X.` only the first sign is the comment's.
  local is_directive = vim.bo.filetype ~= "beluga" and vim.list_contains(DIRECTIVES, rest:match("^%l+"))
  local kept = #signs > 1 and is_directive and "%" or ""
  return vim.trim(rest) == "" and "" or indent .. kept .. rest:gsub("^ ", "")
end

local function toggled(lines)
  local indent, all_comments = math.huge, true
  for _, line in ipairs(lines) do
    if line:match("%S") then
      indent, all_comments = math.min(indent, #line:match("^%s*")), all_comments and is_comment(line)
    end
  end
  return vim.tbl_map(all_comments and uncommented or function(line)
    return line:match("%S") and line:sub(1, indent) .. "% " .. line:sub(indent + 1) or line
  end, lines)
end

--- The 'operatorfunc'.
function M.toggle()
  local first, last = vim.fn.line("'["), vim.fn.line("']")
  vim.fn.setline(first, toggled(vim.fn.getline(first, last)))
end

local function operator(motion)
  return function()
    vim.o.operatorfunc = "v:lua.require'mlctt.comments'.toggle"
    return "g@" .. motion
  end
end

local function select_comment()
  local first, last = vim.fn.line("."), vim.fn.line(".")
  if is_comment(vim.fn.getline(first)) then
    while is_comment(vim.fn.getline(first - 1)) do
      first = first - 1
    end
    while is_comment(vim.fn.getline(last + 1)) do
      last = last + 1
    end
    vim.cmd(("normal! %dGV%dG"):format(first, last))
  end
end

local KEYS = {
  { mode = "n", key = "gc", run = operator(""), expr = true },
  { mode = "x", key = "gc", run = operator(""), expr = true },
  { mode = "n", key = "gcc", run = operator("_"), expr = true },
  { mode = "o", key = "gc", run = select_comment },
}

--- Those that are still Neovim's own. A plugin of the user's keeps its keys, and goes by 'commentstring'.
function M.keys()
  return vim.tbl_filter(function(entry)
    local callback = vim.fn.maparg(entry.key, entry.mode, false, true).callback
    return callback ~= nil and debug.getinfo(callback, "S").source:match("vim/_.*defaults") ~= nil
  end, KEYS)
end

return M
