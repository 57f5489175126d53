;;; probe.el --- The init file of the tests: see editor.ts  -*- lexical-binding: t -*-

(defvar probe-daemon)
(defvar probe-question)
(defvar probe-reply)
(defvar probe-changed nil "The options that a test has set, with their old values.")

(setq ropewalk-command probe-daemon
      make-backup-files nil
      create-lockfiles nil
      auto-save-default nil
      auto-save-list-file-prefix nil
      suggest-key-bindings nil
      python-indent-guess-indent-offset nil
      vc-handled-backends nil
      initial-scratch-message "ready"
      inhibit-startup-screen t)
;; Emacs's own way to show an error also throws away the keys that wait.
(setq command-error-function (lambda (failure &rest _) (message "%s" (error-message-string failure))))
(global-eldoc-mode -1)
(add-hook 'python-mode-hook #'ropewalk-mode)
(global-set-key [f9] #'probe)

(defun probe ()
  (interactive)
  (let* ((form (with-temp-buffer (insert-file-contents probe-question) (read (current-buffer))))
         (reply (condition-case failure
                    (json-serialize (list :value (eval form t)) :null-object nil :false-object :false)
                  (error (json-serialize (list :error (format "%S" failure))))))
         (coding-system-for-write 'utf-8))
    (write-region reply nil (concat probe-reply ".new") nil 'silent)
    (rename-file (concat probe-reply ".new") probe-reply t)))

(defun probe-text (buffer)
  (with-current-buffer buffer
    (save-restriction (widen) (buffer-substring-no-properties (point-min) (point-max)))))

(defun probe-vectors (value)
  (if (consp value) (vconcat (mapcar #'probe-vectors value)) value))

(defun probe-state ()
  (let ((buffers (make-hash-table :test #'equal)))
    (dolist (buffer (seq-filter #'buffer-file-name (buffer-list)))
      (puthash (buffer-file-name buffer) (probe-text buffer) buffers))
    (list :file buffer-file-name
          :text (probe-text (current-buffer))
          :cursor (vector (line-number-at-pos nil t) (1+ (- (point) (line-beginning-position))))
          :windows (length (window-list))
          :isModified (or (buffer-modified-p) :false)
          :isPrompting (and (active-minibuffer-window) t)
          :buffers buffers
          :messages (probe-text (messages-buffer))
          :pid (and ropewalk--process (process-id ropewalk--process)))))

(defun probe-visit (path line column)
  (find-file path)
  (goto-char (point-min))
  (forward-line (1- line))
  (forward-char (1- column)))

(defun probe-set (option value)
  (push (cons option (symbol-value option)) probe-changed)
  (set option value)
  nil)

(defun probe-reset ()
  (pcase-dolist (`(,option . ,value) probe-changed)
    (set option value))
  (setq probe-changed nil)
  (switch-to-buffer "*scratch*")
  (delete-other-windows)
  (dolist (buffer (buffer-list))
    (when (or (buffer-file-name buffer) (string-match-p "\\`\\*\\(ropewalk\\|xref\\|Completions\\)" (buffer-name buffer)))
      (with-current-buffer buffer
        (set-buffer-modified-p nil)
        (kill-buffer))))
  (while ropewalk--roots
    (ropewalk-close-project))
  (with-current-buffer (messages-buffer)
    (let ((inhibit-read-only t))
      (erase-buffer)))
  (message nil))
