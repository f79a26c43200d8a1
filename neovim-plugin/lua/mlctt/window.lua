--- The goal window: one buffer, shown in at most one window a tab page.
local options = require("mlctt.options")
local positions = require("mlctt.positions")
local render = require("mlctt.render")
local server = require("mlctt.server")
local tracker = require("mlctt.tracker")

local M = {}

--- With fewer columns than this left for the source, the window opens below it.
local SOURCE_COLUMNS = 72
--- There it takes at most this share of the screen, unless the user has chosen its height.
local SHARE_BELOW = 0.3
--- A lower window has no empty lines.
local SPACIOUS_LINES = 12
local NAME = "mlctt://goals"
local WINDOW_OPTIONS = {
  breakindent = true,
  breakindentopt = "shift:2",
  colorcolumn = "",
  fillchars = "eob: ",
  foldenable = false,
  linebreak = true,
  list = false,
  number = false,
  relativenumber = false,
  scrolloff = 0,
  signcolumn = "no",
  spell = false,
  statusline = " Goals",
  winfixbuf = true,
  winfixheight = true,
  winfixwidth = true,
  wrap = true,
}

local namespace = vim.api.nvim_create_namespace("mlctt.window")
local group = vim.api.nvim_create_augroup("mlctt.window", {})
local buf, shown
local may_auto_open = true

local function window()
  local win = buf and vim.fn.bufwinid(buf) or -1
  return win ~= -1 and win or nil
end

--- The buffer's errors and warnings in order. Those of the cursor's line or declaration are `here`.
local function problems(state)
  local row = vim.api.nvim_win_get_cursor(state.win)[1] - 1
  local around = state.declaration
  local diagnostics = vim.diagnostic.get(state.buf, { severity = { min = vim.diagnostic.severity.WARN } })
  return positions.in_order(vim.tbl_map(function(diagnostic)
    local start = positions.of_diagnostic(diagnostic)
    local is_inside = around and not positions.before(start, around.start) and positions.before(start, around["end"])
    return {
      message = diagnostic.message,
      is_error = diagnostic.severity == vim.diagnostic.severity.ERROR,
      range = { start = start },
      here = is_inside or (diagnostic.lnum <= row and row <= diagnostic.end_lnum),
    }
  end, diagnostics))
end

local function content()
  local state = tracker.current()
  if not state then
    return render.notice("Open a .mlf, Twelf or Beluga file to see its goals.")
  elseif not server.client(state.buf) then
    return render.notice(server.absence(state.buf))
  end
  return render.view({
    goal = state.here and state.here[1],
    here = state.here,
    goals = state.all,
    theorem = state.theorem,
    theorems = state.theorems or {},
    verifying = state.verifying,
    notation = vim.bo[state.buf].filetype,
    output = tracker.output(),
    problems = problems(state),
    compact = vim.api.nvim_win_get_height(window()) < SPACIOUS_LINES,
  })
end

--- From the top, but far enough down to show the line that is the `focus`.
local function scroll(win, lines)
  local focus = vim.iter(ipairs(lines)):find(function(_, line)
    return line.focus
  end) or 1
  local top, room = 1, vim.api.nvim_win_get_height(win)
  while top < focus and vim.api.nvim_win_text_height(win, { start_row = top - 1, end_row = focus - 1 }).all > room do
    top = top + 1
  end
  vim.api.nvim_win_call(win, function()
    vim.fn.winrestview({ topline = top, lnum = top, col = 0, skipcol = 0 })
  end)
end

local function draw()
  local lines = window() and content()
  if not lines or vim.deep_equal(lines, shown) then
    return
  end
  shown = lines
  local texts, marks = {}, {}
  for row, line in ipairs(lines) do
    local text = ""
    for _, piece in ipairs(line) do
      if piece[2] then
        table.insert(marks, { row - 1, #text, { end_col = #text + #piece[1], hl_group = piece[2] } })
      end
      text = text .. piece[1]:gsub("\n", " ")
    end
    texts[row] = text
  end
  vim.bo[buf].modifiable = true
  vim.api.nvim_buf_set_lines(buf, 0, -1, false, texts)
  vim.bo[buf].modifiable = false
  vim.api.nvim_buf_clear_namespace(buf, namespace, 0, -1)
  for _, mark in ipairs(marks) do
    vim.api.nvim_buf_set_extmark(buf, namespace, unpack(mark))
  end
  if window() ~= vim.api.nvim_get_current_win() then
    scroll(window(), lines)
  end
end

--- Goes back to the source: to the error, goal or theorem on the cursor's line, if there is one.
local function follow_link()
  local state, target = tracker.current(), (shown[vim.fn.line(".")] or {}).target
  if state then
    vim.api.nvim_set_current_win(state.win)
    if target then
      positions.reveal(state.win, target)
    end
  end
end

local function style(win)
  for name, value in pairs(WINDOW_OPTIONS) do
    vim.wo[win][0][name] = value
  end
  vim.bo[buf].buflisted = false
  draw()
end

--- Makes `empty` the goal buffer. A session has saved only its name, and comes here as it edits that.
function M.adopt(empty)
  buf, shown, may_auto_open = empty, nil, false
  -- For "nofile" a session would give the name to a new buffer in each tab page, which fails.
  vim.bo[buf].buftype = "nowrite"
  vim.bo[buf].bufhidden = "wipe"
  vim.bo[buf].swapfile = false
  vim.bo[buf].undolevels = -1
  vim.keymap.set("n", "<CR>", follow_link, { buffer = buf, desc = "Go to this goal" })
  vim.keymap.set("n", "q", M.toggle, { buffer = buf, desc = "Close the goal window" })
  vim.bo[buf].filetype = "mlcttgoals"
end

local function height()
  local room = options.is_given("height") and math.huge or math.max(1, math.floor(vim.o.lines * SHARE_BELOW))
  return math.min(options.get("height"), room)
end

function M.open()
  may_auto_open = false
  if window() then
    return
  end
  if not (buf and vim.api.nvim_buf_is_loaded(buf)) then
    M.adopt(vim.api.nvim_create_buf(false, true))
    vim.api.nvim_buf_set_name(buf, NAME)
  end
  local place = vim.o.columns >= SOURCE_COLUMNS + options.get("width")
      and { split = "right", win = -1, width = options.get("width") }
    or { split = "below", win = -1, height = height() }
  style(vim.api.nvim_open_win(buf, false, place))
end

--- Shows an answer that may be too long for a message.
function M.show_output(source, title, text)
  tracker.keep_output(source, title, text)
  M.open()
  vim.api.nvim_win_set_cursor(window(), { 1, 0 })
end

--- Those of its tab page, but for floating ones.
local function other_windows(win)
  return vim.tbl_filter(function(other)
    return other ~= win and vim.api.nvim_win_get_config(other).relative == ""
  end, vim.api.nvim_tabpage_list_wins(vim.api.nvim_win_get_tabpage(win)))
end

function M.toggle()
  if not window() then
    M.open()
  elseif #other_windows(window()) > 0 then
    vim.api.nvim_win_close(window(), true)
  end
end

--- Opens the window with the first source file. After that it is the user's to open and close.
local function update()
  local state = tracker.current()
  local is_due = may_auto_open and state and state.win == vim.api.nvim_get_current_win() and server.client(state.buf)
  if is_due and options.get("auto_open") and not vim.wo.diff and not vim.g.SessionLoad then
    M.open()
  end
  draw()
end

local function last_used_buffer()
  local listed = vim.fn.getbufinfo({ buflisted = 1 })
  table.sort(listed, function(a, b)
    return a.lastused > b.lastused
  end)
  return listed[1] and listed[1].bufnr
end

--- The goals are never all that a tab page shows: it closes, or shows what it would have without them.
local function give_way(win)
  if not (vim.api.nvim_win_is_valid(win) and vim.api.nvim_win_get_buf(win) == buf) then
    return
  elseif #other_windows(win) > 0 then
    may_auto_open = false
    style(win)
  elseif #vim.api.nvim_list_tabpages() > 1 then
    vim.api.nvim_win_close(win, true)
  else
    vim.api.nvim_win_set_buf(win, last_used_buffer() or vim.api.nvim_create_buf(true, false))
  end
end

--- No window may be opened or closed while one is closing, and the very next command may be :edit.
local function on_window_closed(event)
  local closing = tonumber(event.match)
  for _, win in ipairs(buf and vim.fn.win_findbuf(buf) or {}) do
    if vim.deep_equal(other_windows(win), { closing }) then
      vim.wo[win].winfixbuf, vim.wo[win].winfixheight, vim.wo[win].winfixwidth = false, false, false
      may_auto_open = true
      vim.schedule(function()
        give_way(win)
      end)
    end
  end
end

vim.api.nvim_create_autocmd("User", { group = group, pattern = "MlcttUpdate", callback = update })
vim.api.nvim_create_autocmd("WinClosed", { group = group, callback = on_window_closed })
vim.api.nvim_create_autocmd("SessionLoadPost", {
  group = group,
  callback = function()
    vim.tbl_map(style, buf and vim.fn.win_findbuf(buf) or {})
  end,
})
-- So that :quit in the last source window does not leave the goals behind.
vim.api.nvim_create_autocmd("QuitPre", {
  group = group,
  callback = function()
    if window() and vim.deep_equal(other_windows(window()), { vim.api.nvim_get_current_win() }) then
      vim.api.nvim_win_close(window(), true)
    end
  end,
})

return M
