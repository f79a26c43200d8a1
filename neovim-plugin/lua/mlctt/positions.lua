--- The protocol's positions, whose columns are in the encoding that was negotiated.
local server = require("mlctt.server")

local M = {}

local function encoding(buf)
  local client = server.client(buf)
  return client and client.offset_encoding or "utf-8"
end

function M.before(a, b)
  return a.line < b.line or (a.line == b.line and a.character < b.character)
end

function M.cursor(win)
  return vim.lsp.util.make_position_params(win, encoding(vim.api.nvim_win_get_buf(win))).position
end

--- The zero-based byte column.
function M.column(buf, position)
  local line = vim.api.nvim_buf_get_lines(buf, position.line, position.line + 1, false)[1] or ""
  return vim.str_byteindex(line, encoding(buf), position.character, false)
end

function M.of_diagnostic(diagnostic)
  local buf, row = diagnostic.bufnr, diagnostic.lnum
  local line = vim.api.nvim_buf_get_lines(buf, row, row + 1, false)[1] or ""
  return { line = row, character = vim.str_utfindex(line, encoding(buf), diagnostic.col, false) }
end

function M.reveal(win, position)
  local buf = vim.api.nvim_win_get_buf(win)
  vim.api.nvim_win_call(win, function()
    vim.cmd("normal! m'")
    vim.fn.cursor(position.line + 1, M.column(buf, position) + 1)
    vim.cmd("normal! zv")
  end)
end

--- A sorted copy of a list of things with a `range`.
function M.in_order(items)
  local sorted = vim.list_slice(items)
  table.sort(sorted, function(a, b)
    return M.before(a.range.start, b.range.start)
  end)
  return sorted
end

--- The nearest of the sorted items that `position` is not on, going round at the ends of the file.
function M.neighbour(sorted, position, forward)
  if forward then
    return vim.iter(sorted):find(function(item)
      return M.before(position, item.range.start)
    end) or sorted[1]
  end
  return vim.iter(sorted):rfind(function(item)
    return not M.before(position, item.range["end"])
  end) or sorted[#sorted]
end

return M
