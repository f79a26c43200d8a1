--- The folder in which the server looks for the files that import one, to rename in them too.
local M = {}

local function has_sources(folder)
  for name in vim.fs.dir(folder) do
    if name:match("%.mlf$") or name:match("%.bel$") or name == "sources.cfg" then
      return true
    end
  end
  return false
end

--- The home folder and those above it hold too much to search.
local function is_too_wide(folder)
  return folder == vim.fs.dirname(folder) or vim.fs.relpath(folder, vim.uv.os_homedir() or folder) ~= nil
end

--- The Git checkout; or else the outermost folder above the file that has sources or is the working directory.
function M.of(buf)
  local checkout, name = vim.fs.root(buf, ".git"), vim.api.nvim_buf_get_name(buf)
  if checkout or name == "" then
    return checkout
  end
  local root, here = nil, vim.fs.normalize(vim.fn.getcwd())
  for folder in vim.fs.parents(vim.fs.normalize(name)) do
    if is_too_wide(folder) then
      break
    elseif not root or folder == here or has_sources(folder) then
      root = folder
    end
  end
  return root
end

return M
