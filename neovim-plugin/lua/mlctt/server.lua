--- Finding and talking to `mlctt lsp`.
local internals = require("mlctt.internals")

local M = {}

local STOP_TIMEOUT_MS = 3000

local LOST = "Neovim no longer reports this buffer's edits, so mlctt has stopped checking it. "
  .. "Save it, :bwipeout it and open it again."

M.HOW_TO_INSTALL = "Run `pipx install .` or `uv tool install .` in a checkout of mlctt, "
  .. "or set `cmd` with vim.lsp.config."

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

--- Set if the server cannot be started. Of a command that is not found Neovim itself only logs a line.
function M.missing()
  local cmd = vim.lsp.config.mlctt.cmd
  if type(cmd) == "table" and vim.fn.executable(cmd[1]) == 0 then
    return ("The server `%s` was not found. %s"):format(cmd[1], M.HOW_TO_INSTALL)
  end
  return internals.unsupported()
end

--- Why a buffer has no client.
function M.absence(buf)
  return internals.clients(buf)[1] and "The server is starting…"
    or vim.b[buf].mlctt_lost and LOST
    or M.missing()
    or "The server is not running. :Mlctt restart starts it, and :checkhealth mlctt may say why."
end

--- No verdict may stand for a text that the server does not have.
local function give_up(buf)
  vim.b[buf].mlctt_lost = true
  vim.schedule(function()
    M.detach(buf)
    vim.notify(LOST, vim.log.levels.ERROR)
  end)
end

--- After one edit to a buffer that has no client, as when the server has died, Neovim never reports its edits again.
--- This listener runs after Neovim's own, and reports those that it did not.
function M.keep_in_step(buf)
  local generation = (vim.b[buf].mlctt_generation or 0) + 1
  vim.b[buf].mlctt_generation, vim.b[buf].mlctt_lost = generation, nil
  vim.api.nvim_buf_attach(buf, false, {
    on_lines = function(_, _, tick, first, last, new_last)
      if vim.b[buf].mlctt_generation ~= generation then
        return true
      elseif M.client(buf) and M.version(buf) ~= tick and not internals.send_edit(buf, tick, first, last, new_last) then
        give_up(buf)
        return true
      end
    end,
  })
end

function M.detach(buf)
  for _, client in ipairs(internals.clients(buf)) do
    vim.lsp.buf_detach_client(buf, client.id)
  end
end

--- As vim.lsp.enable does when a buffer gets its filetype.
function M.attach(buf)
  local config = vim.deepcopy(vim.lsp.config.mlctt)
  local is_enabled = not vim.lsp.is_enabled or vim.lsp.is_enabled("mlctt") -- New in 0.11.2.
  local is_served = vim.bo[buf].buftype == "" and vim.list_contains(config.filetypes, vim.bo[buf].filetype)
  if not (is_enabled and is_served and vim.api.nvim_buf_is_loaded(buf)) or M.missing() then
    return
  end
  local function start(root)
    config.root_dir = root
    vim.lsp.start(config, { bufnr = buf, reuse_client = config.reuse_client })
  end
  if type(config.root_dir) == "function" then
    config.root_dir(buf, vim.schedule_wrap(start))
  else
    start(config.root_dir)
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
  vim.tbl_map(M.attach, vim.api.nvim_list_bufs())
end

M.version = internals.version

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

--- Calls `handler` with the range of the declaration at `position`, or with nil between declarations.
function M.declaration(buf, position, handler)
  local params = { textDocument = { uri = vim.uri_from_bufnr(buf) }, positions = { position } }
  return M.request(buf, "textDocument/selectionRange", params, function(_, selections)
    local selection = selections and selections[1]
    -- The outermost is the whole file.
    while selection and selection.parent and selection.parent.parent do
      selection = selection.parent
    end
    handler(selection and selection.parent and selection.range or nil)
  end)
end

function M.theorems(buf, position, handler)
  return list("theorems", buf, position, handler)
end

return M
