" Running and analysing the project's code.

function! ropewalk#run#module(how) abort
  let params = extend(s:saved_module(), {'args': split(a:how.argument)})
  let ran = ropewalk#daemon#request('analysis/run', params)
  let lines = split(ran.stdout, '\r\=\n') + split(ran.stderr, '\r\=\n')
  if !empty(lines)
    call ropewalk#window#show('output', lines, '')
  endif
  call ropewalk#say(printf('%s exited with status %d.', expand('%:t'), ran.exitCode))
endfunction

" The project's tests, or with a prefix argument those of this module.
function! ropewalk#run#tests(how) abort
  let tested = ropewalk#daemon#request('tests/run', a:how.count < 0 ? s:saved_project() : s:saved_module())
  call ropewalk#results#quickfix('Failed tests', map(tested.failures, {_, each -> ropewalk#results#item(each.location,
        \ printf('%s: %s | %s', each.name, each.message, trim(get(each.location, 'text', ''))))}))
  if tested.passed + tested.failed + tested.skipped == 0 && !empty(tested.output)
    call ropewalk#window#show('output', split(tested.output, '\r\=\n'), '')
  endif
  call ropewalk#say(printf('%d passed, %d failed, %d skipped.', tested.passed, tested.failed, tested.skipped),
        \ tested.failed ? 'WarningMsg' : 'None')
endfunction

function! ropewalk#run#analyze_module(how) abort
  call ropewalk#daemon#request('analysis/module', s:saved_module())
  call ropewalk#say(printf('Analyzed %s.', expand('%:t')))
endfunction

function! ropewalk#run#analyze_project(how) abort
  call ropewalk#daemon#request('analysis/project', s:saved_project())
  call ropewalk#say('Analyzed the project.')
endfunction

function! s:saved_project() abort
  let root = ropewalk#project#root()
  call ropewalk#buffers#save(root)
  return {'root': root}
endfunction

function! s:saved_module() abort
  return extend({'path': ropewalk#place#required_file()}, s:saved_project())
endfunction
