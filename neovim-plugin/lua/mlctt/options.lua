--- The plugin's options: `vim.g.mlctt` over these defaults. The server's settings are in `vim.lsp.config`.
local M = {}

local DEFAULTS = { auto_open = true, keys = true, inlay_hints = true, width = 48, height = 12 }

local function given()
  return type(vim.g.mlctt) == "table" and vim.g.mlctt or {}
end

local function is_valid(name, value)
  return type(value) == type(DEFAULTS[name]) and (type(value) ~= "number" or (value >= 1 and value % 1 == 0))
end

function M.is_given(name)
  return is_valid(name, given()[name])
end

function M.get(name)
  local value = given()[name]
  if is_valid(name, value) then
    return value
  end
  return DEFAULTS[name]
end

--- What is ignored in `vim.g.mlctt`, and why.
function M.complaints()
  if vim.g.mlctt ~= nil and type(vim.g.mlctt) ~= "table" then
    return { "vim.g.mlctt must be a table" }
  end
  local complaints = {}
  for name, value in vim.spairs(given()) do
    if DEFAULTS[name] == nil then
      table.insert(complaints, ("vim.g.mlctt.%s is not an option"):format(name))
    elseif not is_valid(name, value) then
      local wanted = type(DEFAULTS[name]) == "number" and "a positive whole number" or "true or false"
      table.insert(complaints, ("vim.g.mlctt.%s must be %s"):format(name, wanted))
    end
  end
  return complaints
end

return M
