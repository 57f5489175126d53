" The keys and the 'omnifunc' of a Python buffer.

function! ropewalk#keys#attach() abort
  let undo = []
  " Python's own ftplugin sets one of these, whether or not it can run.
  if &l:omnifunc =~# '^\%(python3\=complete#Complete\)\=$'
    setlocal omnifunc=RopeCompleteFunc
    call add(undo, 'setlocal omnifunc<')
  endif
  for [mode, keys, name] in ropewalk#option('enable_keys') ? s:bindings() : []
    if empty(maparg(keys, mode))
      let keys = substitute(substitute(keys, '|', '<Bar>', 'g'), ' ', '<Space>', 'g')
      execute printf('%smap <buffer> %s <Plug>(Rope%s)', mode, keys, name)
      call add(undo, 'execute ' . string(printf('silent! %sunmap <buffer> %s', mode, keys)))
    endif
  endfor
  let b:undo_ftplugin = join(filter(undo + [get(b:, 'undo_ftplugin', '')], '!empty(v:val)'), ' | ')
endfunction

function! s:bindings() abort
  let bindings = []
  for command in ropewalk#commands#all()
    for spec in command.keys
      if spec[0] ==# 'S'
        let keys = ropewalk#option('enable_shortcuts') ? spec[1:] : ''
        let modes = spec =~# '<M-' ? ['n', 'i'] : ['n']
      else
        let prefix = ropewalk#option(spec[0] ==# 'G' ? 'global_prefix' : 'local_prefix')
        let keys = empty(prefix) ? '' : prefix . spec[1:]
        let modes = spec[0] ==# 'L' && !empty(command.dialog) ? ['n', 'x'] : ['n']
      endif
      if !empty(keys)
        let bindings += map(modes, {_, mode -> [mode, keys, command.name]})
      endif
    endfor
  endfor
  return bindings
endfunction
