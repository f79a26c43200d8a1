--- Moving between holes.
local positions = require("mlctt.positions")
local render = require("mlctt.render")
local server = require("mlctt.server")

local M = {}

M.NO_HOLE = "There is no hole here. Write ? for a term that is missing."

local function shows(win, buf)
  return vim.api.nvim_win_is_valid(win) and vim.api.nvim_win_get_buf(win) == buf
end

--- Calls `handler(goals, buf, win)` with the goals of the current buffer, or of the declaration at its cursor.
function M.with_goals(at_cursor, handler)
  local buf, win = vim.api.nvim_get_current_buf(), vim.api.nvim_get_current_win()
  if not server.client(buf) then
    return vim.notify(server.absence(buf), vim.log.levels.WARN)
  end
  server.goals(buf, at_cursor and positions.cursor(win) or nil, function(goals)
    if #goals == 0 then
      vim.notify(at_cursor and M.NO_HOLE or "No holes in this file.")
    elseif shows(win, buf) then
      handler(goals, buf, win)
    end
  end)
end

--- After an edit at `start`, goes on to the next hole of the declaration there, or in the `inserted` text.
--- It stays if the user has moved.
function M.advance(buf, start, inserted)
  local win = vim.api.nvim_get_current_win()
  local cursor = vim.api.nvim_win_get_cursor(win)
  local has_holes = inserted and inserted:find("?", 1, true)
  server.goals(buf, not has_holes and start or nil, function(goals)
    local sorted = positions.in_order(goals)
    local goal = vim.iter(sorted):find(function(candidate)
      return not positions.before(candidate.range.start, start)
    end) or sorted[1]
    if goal and shows(win, buf) and vim.deep_equal(cursor, vim.api.nvim_win_get_cursor(win)) then
      positions.reveal(win, goal.range.start)
    end
  end)
end

function M.move(forward)
  local count = vim.v.count1
  M.with_goals(false, function(goals, _, win)
    local sorted, position = positions.in_order(goals), positions.cursor(win)
    for _ = 1, count do
      position = positions.neighbour(sorted, position, forward).range.start
    end
    positions.reveal(win, position)
  end)
end

function M.to_quickfix()
  M.with_goals(false, function(goals, buf)
    local items = vim.tbl_map(function(goal)
      local start = goal.range.start
      local text = ("%s : %s"):format(render.hole_name(goal), goal.type)
      return { bufnr = buf, lnum = start.line + 1, col = positions.column(buf, start) + 1, text = text }
    end, positions.in_order(goals))
    vim.fn.setqflist({}, " ", { title = "Goals", items = items })
    vim.cmd("botright copen")
  end)
end

return M
