--- Follows the cursor and keeps what the server says about it, for the goal window and the status line.
local positions = require("mlctt.positions")
local server = require("mlctt.server")

local M = {}

local SETTLE_MS = 40
--- For how long the old statuses stand while new ones are awaited, so that typing does not flicker.
local OVERDUE_MS = 500

--- The source window that was current last, its buffer, and the goals and theorems at its cursor and in all of it.
local state = {}
local overdue = assert(vim.uv.new_timer())

local function changed()
  vim.api.nvim_exec_autocmds("User", { pattern = "MlcttUpdate", modeline = false })
  vim.cmd.redrawstatus()
end

local function is_live()
  return state.win and vim.api.nvim_win_is_valid(state.win) and vim.api.nvim_win_get_buf(state.win) == state.buf
end

--- A function that calls `send` once its own calls pause, and cancels the request that `send` made before.
local function latest(send)
  local timer, cancel = assert(vim.uv.new_timer()), nil
  local function abandon()
    if cancel then
      cancel()
    end
  end
  local run = vim.schedule_wrap(function()
    abandon()
    if is_live() and server.client(state.buf) then
      cancel = send()
    else
      state.here, state.all, state.declaration, state.theorem, state.theorems = nil, nil, nil, nil, nil
      changed()
    end
  end)
  return function()
    abandon()
    timer:start(SETTLE_MS, 0, run)
  end
end

local fetch_here = latest(function()
  return server.goals(state.buf, positions.cursor(state.win), function(goals)
    state.here = goals
    changed()
  end)
end)

local fetch_all = latest(function()
  return server.goals(state.buf, nil, function(goals)
    state.all = positions.in_order(goals)
    if not vim.lsp.codelens.enable then
      vim.lsp.codelens.refresh({ bufnr = state.buf })
    end
    changed()
  end)
end)

local fetch_theorem = latest(function()
  return server.theorems(state.buf, positions.cursor(state.win), function(theorems)
    state.theorem = theorems[1]
    changed()
  end)
end)

local fetch_declaration = latest(function()
  return server.declaration(state.buf, positions.cursor(state.win), function(range)
    state.declaration = range
    changed()
  end)
end)

local fetch_theorems = latest(function()
  return server.theorems(state.buf, nil, function(theorems)
    overdue:stop()
    state.theorems, state.awaited, state.verifying = theorems, false, false
    changed()
  end)
end)

--- `{ win, buf, here, all, declaration, theorem, theorems, verifying }`, or nil if no window shows a source file.
--- A list is nil until known.
function M.current()
  return is_live() and state or nil
end

function M.goals(buf)
  return state.buf == buf and state.all or nil
end

--- Also gives whether their statuses may no longer hold.
function M.theorems(buf)
  return state.buf == buf and state.theorems or {}, state.verifying
end

--- Keeps an answer for the goal window, until its buffer changes.
function M.keep_output(buf, title, text)
  if state.buf == buf then
    state.output = { title = title, text = text, tick = vim.b[buf].changedtick }
    changed()
  end
end

function M.output()
  return state.output and state.output.tick == vim.b[state.buf].changedtick and state.output or nil
end

local function doubt_statuses()
  state.verifying = state.awaited
  changed()
end

function M.refresh()
  if not state.awaited then
    state.awaited = true
    overdue:start(OVERDUE_MS, 0, vim.schedule_wrap(doubt_statuses))
  end
  fetch_here()
  fetch_all()
  fetch_declaration()
  fetch_theorem()
  fetch_theorems()
end

local function refresh(event)
  if event.buf == state.buf then
    M.refresh()
  end
end

local function enter(event)
  if event.buf ~= vim.api.nvim_get_current_buf() or vim.fn.win_gettype() ~= "" then
    return
  end
  if state.buf ~= event.buf then
    state = { buf = event.buf }
  end
  state.win = vim.api.nvim_get_current_win()
  refresh(event)
  vim.schedule(changed)
end

function M.watch(buf, group)
  local function on(events, callback)
    vim.api.nvim_create_autocmd(events, { group = group, buffer = buf, callback = callback })
  end
  on({ "BufEnter", "WinEnter" }, enter)
  on({ "CursorMoved", "CursorMovedI" }, function()
    fetch_here()
    fetch_declaration()
    fetch_theorem()
  end)
  -- Every goal is a diagnostic too, so this notices goals that change with another file or a setting.
  on({ "TextChanged", "TextChangedI", "DiagnosticChanged", "LspAttach", "LspDetach", "BufWinLeave" }, refresh)
  enter({ buf = buf })
end

return M
