" Finding, opening and closing projects.

" The root for the current buffer, opened if need be, or '' if none can be told without asking.
function! ropewalk#project#guess() abort
  let roots = ropewalk#daemon#roots()
  let file = ropewalk#place#file()
  if empty(file) && !empty(roots)
    return roots[-1]
  endif
  let path = empty(file) ? getcwd() : file
  let found = ropewalk#daemon#request('project/find', {'path': path})
  if found.isOpen
    return found.root
  endif
  " A library's file belongs to the open project that imports it.
  let reply = empty(roots) ? {} : ropewalk#daemon#call('project/info', {'path': path})
  if has_key(reply, 'result')
    return reply.result.root
  endif
  return found.root isnot v:null && ropewalk#option('guess_project') ? s:open(found.root) : ''
endfunction

" The root for the current buffer. It asks for one if it must.
function! ropewalk#project#root() abort
  let root = ropewalk#project#guess()
  return empty(root) ? s:open_chosen(s:ask_root()) : root
endfunction

function! ropewalk#project#get_root(how) abort
  return ropewalk#project#guess()
endfunction

function! ropewalk#project#open(how) abort
  let root = s:open_chosen(empty(a:how.argument) ? s:ask_root() : a:how.argument)
  call ropewalk#say('Opened ' . fnamemodify(root, ':~'))
endfunction

function! ropewalk#project#close(how) abort
  let roots = ropewalk#daemon#roots()
  if empty(roots)
    return ropewalk#say('No project is open.')
  endif
  let found = ropewalk#daemon#request('project/find', {'path': s:here()})
  let root = found.isOpen ? found.root : roots[-1]
  call ropewalk#daemon#request('project/close', {'root': root})
  call filter(roots, {_, each -> each !=# root})
  call ropewalk#say('Closed ' . fnamemodify(root, ':~'))
endfunction

function! ropewalk#project#write(how) abort
  call ropewalk#daemon#request('project/sync', {'root': ropewalk#project#root()})
  call ropewalk#say('Saved the history and the caches.')
endfunction

function! ropewalk#project#config(how) abort
  let path = ropewalk#daemon#request('project/info', {'root': ropewalk#project#root()}).configPath
  if path is v:null
    call ropewalk#fail('This project has no configuration file.')
  endif
  call ropewalk#navigate#visit({'path': path}, '')
endfunction

function! s:here() abort
  let file = ropewalk#place#file()
  return empty(file) ? getcwd() : fnamemodify(file, ':h')
endfunction

function! s:ask_root() abort
  let guessed = ropewalk#daemon#request('project/find', {'path': s:here()}).root
  let initial = fnamemodify(guessed is v:null ? s:here() : guessed, ':~')
  return ropewalk#prompt#text('Project root: ', initial, {'completion': 'dir'})
endfunction

function! s:open_chosen(typed) abort
  let root = substitute(fnamemodify(a:typed, ':p'), '.\zs/$', '', '')
  if empty(a:typed) || !isdirectory(root)
    call ropewalk#fail(printf('"%s" is not a folder.', a:typed))
  endif
  if !isdirectory(root . '/.ropeproject')
        \ && !ropewalk#prompt#confirm(printf('%s has no project folder. Make one?', fnamemodify(root, ':~')))
    call ropewalk#cancel()
  endif
  return s:open(root)
endfunction

function! s:open(root) abort
  let opened = ropewalk#daemon#request('project/open', {'root': a:root})
  call add(filter(ropewalk#daemon#roots(), {_, each -> each !=# opened.root}), opened.root)
  for warning in opened.warnings
    call ropewalk#say(ropewalk#daemon#explain(warning), 'WarningMsg')
  endfor
  return opened.root
endfunction
