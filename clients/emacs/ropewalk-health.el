;;; ropewalk-health.el --- A report on ropewalk's setup  -*- lexical-binding: t -*-

;;; Commentary:

;; It works when the daemon does not, and then says why.

;;; Code:

(require 'ropewalk-project)

(defun ropewalk-health ()
  "Report the daemon, its version, the root and the Python in use."
  (interactive)
  (let ((lines (list (format "Command:  %s" (ropewalk--command)))))
    (condition-case failure
        (let* ((server (ropewalk--request :server/info nil))
               (root (ropewalk--guess-root))
               (info (and root (ropewalk--request :project/info (list :root root)))))
          (push (format "Daemon:   %s %s, protocol %d, process %d"
                        (plist-get server :name) (plist-get server :version)
                        (plist-get server :protocolVersion) (process-id ropewalk--process))
                lines)
          (push (format "Root:     %s" (or root "none")) lines)
          (when info
            (push (format "Python:   %s (%s)" (or (plist-get info :python) "none found")
                          (plist-get info :pythonVersion))
                  lines)
            (push (format "Sources:  %s" (string-join (ropewalk--list info :sourceFolders) ", ")) lines))
          (dolist (warning (ropewalk--list info :warnings))
            (push (concat "Warning:  " (ropewalk--explain warning)) lines)))
      (user-error (push (concat "Problem:  " (error-message-string failure)) lines)))
    (with-help-window "*ropewalk-health*"
      (princ (string-join (reverse (cons (ropewalk--log) lines)) "\n")))))

(provide 'ropewalk-health)
;;; ropewalk-health.el ends here
