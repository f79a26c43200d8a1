--- Finding and talking to `mlctt lsp`.
local M = {}

local STOP_TIMEOUT_MS = 3000

M.HOW_TO_INSTALL = "Run `pip install .` in a checkout of mlctt, or set `cmd` with vim.lsp.config."

--- The active virtual environment's server, or else the one on PATH.
function M.locate()
  for _, variable in ipairs({ "VIRTUAL_ENV", "CONDA_PREFIX" }) do
    local root = vim.env[variable]
    local path = root and vim.fs.joinpath(root, vim.fn.has("win32") == 1 and "Scripts" or "bin", "mlctt")
    if path and vim.fn.executable(path) == 1 then
      return path
    end
  end
  return "mlctt"
end

function M.client(buf)
  return vim.lsp.get_clients({ name = "mlctt", bufnr = buf })[1]
end

--- Set if the configured command cannot be run, which Neovim itself only logs.
function M.missing()
  local cmd = vim.lsp.config.mlctt.cmd
  if type(cmd) == "table" and vim.fn.executable(cmd[1]) == 0 then
    return ("The server `%s` was not found. %s"):format(cmd[1], M.HOW_TO_INSTALL)
  end
end

--- Why a buffer has no client.
function M.absence(buf)
  local starting = vim.lsp.get_clients({ name = "mlctt", bufnr = buf, _uninitialized = true })[1]
  return starting and "The server is starting…"
    or M.missing()
    or "The server is not running. :Mlctt restart starts it, and :checkhealth mlctt may say why."
end

--- After one edit to a buffer that has no client, as when the server has died, Neovim never reports its edits again.
--- This listener runs after Neovim's own, and reports those that it did not.
function M.keep_in_step(buf)
  local generation = (vim.b[buf].mlctt_generation or 0) + 1
  vim.b[buf].mlctt_generation = generation
  vim.api.nvim_buf_attach(buf, false, {
    on_lines = function(_, _, tick, first, last, new_last)
      if vim.b[buf].mlctt_generation ~= generation then
        return true
      elseif M.client(buf) and M.version(buf) ~= tick then
        vim.lsp.util.buf_versions[buf] = tick
        require("vim.lsp._changetracking").send_changes(buf, first, last, new_last)
      end
    end,
  })
end

function M.detach(buf)
  for _, client in ipairs(vim.lsp.get_clients({ name = "mlctt", bufnr = buf, _uninitialized = true })) do
    vim.lsp.buf_detach_client(buf, client.id)
  end
end

function M.attach(buf)
  if vim.fn.exists("#nvim.lsp.enable#FileType") == 1 then
    vim.api.nvim_exec_autocmds("FileType", { group = "nvim.lsp.enable", buffer = buf, modeline = false })
  end
end

function M.restart()
  local clients = vim.lsp.get_clients({ name = "mlctt" })
  for _, client in ipairs(clients) do
    -- Else what Neovim was about to ask of an edited buffer would follow `shutdown`, and be refused.
    vim.tbl_map(M.detach, vim.tbl_keys(client.attached_buffers))
    client:stop()
  end
  vim.wait(STOP_TIMEOUT_MS, function()
    return #vim.lsp.get_clients({ name = "mlctt" }) == 0
  end)
  for _, client in ipairs(clients) do
    client:stop(true)
  end
  vim.lsp.enable("mlctt")
  vim.cmd.doautoall("nvim.lsp.enable FileType")
end

function M.version(buf)
  return vim.lsp.util.buf_versions[buf]
end

--- Sends a request about a buffer that has a client, and returns a function that cancels it.
--- Once cancelled, or once the buffer is gone, `handler(error, result)` is not called.
function M.request(buf, method, params, handler)
  local client, pending = assert(M.client(buf)), true
  local _, id = client:request(method, params, function(error, result)
    if pending and vim.api.nvim_buf_is_loaded(buf) then
      pending = false
      handler(error, result)
    end
  end, buf)
  return function()
    if pending and id and client.requests[id] then
      client:cancel_request(id)
    end
    pending = false
  end
end

--- Asks for the `what` ("goals" or "theorems") of the declaration at `position`, or without one for the whole buffer's.
--- `handler` gets only an answer that is still about the buffer's text.
local function list(what, buf, position, handler)
  local params = { textDocument = { uri = vim.uri_from_bufnr(buf) }, position = position }
  local version, cancel = M.version(buf), nil
  cancel = M.request(buf, "mlctt/" .. what, params, function(error, answer)
    if version ~= M.version(buf) then
      return
    elseif error and error.code == vim.lsp.protocol.ErrorCodes.ContentModified then
      cancel = list(what, buf, position, handler) -- The edit was in another buffer.
    elseif answer then
      handler(answer[what])
    end
  end)
  return function()
    cancel()
  end
end

function M.goals(buf, position, handler)
  return list("goals", buf, position, handler)
end

function M.theorems(buf, position, handler)
  return list("theorems", buf, position, handler)
end

return M
