" :RopeHealth

function! ropewalk#health#show(how) abort
  let lines = ['Command:  ' . join(ropewalk#process#command())]
  try
    let server = ropewalk#daemon#request('server/info', {})
    call add(lines, printf('Daemon:   %s %s, protocol %d, process %d',
          \ server.name, server.version, server.protocolVersion, ropewalk#daemon#process().pid))
    let lines += s:project_lines(ropewalk#project#guess())
  catch /^ropewalk: /
    call add(lines, 'Problem:  ' . v:exception[len('ropewalk: '):])
  endtry
  if &encoding !=# 'utf-8'
    call add(lines, 'Problem:  Lines that are not ASCII need `set encoding=utf-8`.')
  endif
  let log = split(get(ropewalk#daemon#process(), 'log', ''), "\n")
  call ropewalk#window#show('health', lines + (empty(log) ? [] : ['', "The daemon's log:"] + log), '')
endfunction

function! s:project_lines(root) abort
  if empty(a:root)
    return ['Root:     none']
  endif
  let info = ropewalk#daemon#request('project/info', {'root': a:root})
  return [
        \ 'Root:     ' . info.root,
        \ 'Python:   ' . (info.python is v:null ? 'none found' : info.python . ' (' . info.pythonVersion . ')'),
        \ 'Sources:  ' . join(info.sourceFolders, ', '),
        \ ] + map(info.warnings, '"Warning:  " . ropewalk#daemon#explain(v:val)')
endfunction
