;;; ropewalk-run.el --- Running and analysing code with ropewalk  -*- lexical-binding: t -*-

;;; Commentary:

;; Nothing of a project is run unless one of these commands asks for it.

;;; Code:

(require 'ropewalk-results)

(defun ropewalk--saved-project (with-file)
  "Save the project's buffers, and return params that name it.
WITH-FILE names this buffer's file too."
  (let* ((path (and with-file (ropewalk--required-file)))
         (root (ropewalk--root)))
    (ropewalk--save-buffers root)
    (list :root root :path path)))

(defun ropewalk--show-output (text)
  "Show TEXT, which a program printed, unless it is empty."
  (unless (string-empty-p text)
    (ropewalk--show-page "*ropewalk-output*" text #'fundamental-mode)))

(defun ropewalk-run-module ()
  "Run this module, show its output, and learn the types seen."
  (interactive)
  (let ((ran (ropewalk--request :analysis/run (ropewalk--saved-project t))))
    (ropewalk--show-output (concat (plist-get ran :stdout) (plist-get ran :stderr)))
    (message "%s exited with status %d" (file-name-nondirectory (ropewalk--file)) (plist-get ran :exitCode))))

(defun ropewalk-run-tests (&optional only-this-module)
  "Test the project, and list the failures.
With a prefix argument ONLY-THIS-MODULE, test this file alone."
  (interactive "P")
  (let ((params (ropewalk--saved-project only-this-module)))
    (cl-destructuring-bind (&key passed failed skipped failures output &allow-other-keys)
        (ropewalk--request :tests/run params)
      (let ((summary (format "%d passed, %d failed, %d skipped" passed failed skipped)))
        (ropewalk--show-places
         "*ropewalk-tests*" (plist-get params :root) summary
         (mapcar (lambda (each)
                   (cl-destructuring-bind (&key name message location &allow-other-keys) each
                     (cons location (format "%s: %s | %s" name (string-replace "\n" " " message)
                                            (ropewalk--location-text location)))))
                 failures))
        (when (zerop (+ passed failed skipped))
          (ropewalk--show-output output))
        (message "%s" summary)))))

(defun ropewalk-analyze-module ()
  "Learn types from this module, without running it."
  (interactive)
  (ropewalk--request :analysis/module (ropewalk--saved-project t))
  (message "Analyzed %s" (file-name-nondirectory (ropewalk--file))))

(defun ropewalk-analyze-modules ()
  "Learn types from every module, without running any."
  (interactive)
  (ropewalk--request :analysis/project (list :root (plist-get (ropewalk--saved-project nil) :root)))
  (message "Analyzed the project"))

(provide 'ropewalk-run)
;;; ropewalk-run.el ends here
