--- :checkhealth mlctt
local internals = require("mlctt.internals")
local options = require("mlctt.options")
local server = require("mlctt.server")

local M = {}

local VERSION_TIMEOUT_MS = 20000

local function check_executable()
  local cmd = vim.lsp.config.mlctt.cmd
  if server.missing() then
    vim.health.error(server.missing())
  elseif type(cmd) == "table" and cmd[2] == "lsp" then
    local result = vim.system({ cmd[1], "--version" }, { text = true }):wait(VERSION_TIMEOUT_MS)
    if result.code == 0 then
      vim.health.ok(("%s, at %s"):format(vim.trim(result.stdout), vim.fn.exepath(cmd[1])))
      if vim.trim(result.stderr) ~= "" then
        vim.health.warn(vim.trim(result.stderr))
      end
    else
      vim.health.error(("`%s --version` failed: %s"):format(cmd[1], vim.trim(result.stderr)), server.HOW_TO_INSTALL)
    end
  else
    vim.health.info("The server is started by a command of your own: " .. vim.inspect(cmd))
  end
end

local function check_clients()
  local clients = vim.lsp.get_clients({ name = "mlctt" })
  for _, client in ipairs(clients) do
    vim.health.ok(("Running, with %d buffer(s) attached"):format(vim.tbl_count(client.attached_buffers)))
  end
  -- vim.lsp.is_enabled is new in 0.11.2.
  if #clients == 0 and vim.lsp.is_enabled and not vim.lsp.is_enabled("mlctt") then
    vim.health.warn("The server is not enabled", 'Add vim.lsp.enable("mlctt") to your configuration.')
  elseif #clients == 0 then
    vim.health.info("Not running. It starts with the first source file, and logs to " .. vim.lsp.log.get_filename())
  end
end

function M.check()
  vim.health.start("mlctt")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("mlctt needs Neovim 0.11 or later")
  end
  if not internals.is_tested() then
    vim.health.warn(("The plugin is tested only with %s"):format(internals.TESTED))
  end
  check_executable()
  check_clients()
  for _, complaint in ipairs(options.complaints()) do
    vim.health.warn(complaint, "See :help mlctt-options")
  end
end

return M
