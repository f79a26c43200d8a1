--- What a user's configuration may call. Everything else is reached through :Mlctt.
local M = {}

--- For 'statusline': "2 goals, 1 error, 3/4 proved", or "" in a buffer that the server does not check.
function M.status()
  local buf = vim.api.nvim_get_current_buf()
  if not require("mlctt.buffer").is_source(buf) or not require("mlctt.server").client(buf) then
    return ""
  end
  local goals = require("mlctt.tracker").goals(buf)
  if not goals then
    return "Checking…"
  end
  local count = require("mlctt.render").count
  local errors = #vim.diagnostic.get(buf, { severity = vim.diagnostic.severity.ERROR })
  local theorems, verifying = require("mlctt.tracker").theorems(buf)
  local proved = vim.tbl_filter(function(theorem)
    return theorem.status == "proved"
  end, theorems)
  local score = verifying and ", verifying…" or (", %d/%d proved"):format(#proved, #theorems)
  return count(#goals, "goal") .. ", " .. count(errors, "error") .. (#theorems > 0 and score or "")
end

return M
